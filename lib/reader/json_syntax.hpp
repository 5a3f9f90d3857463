#pragma once

#include <bitprobe/keys/reader.hpp>

#include <cstddef>
#include <string>
#include <string_view>

// The parts of RFC 8259 that simdjson does not serve here. It needs a whole text before it starts,
// refuses numbers of over 64 bits, and refuses the lone surrogates that Python and JavaScript
// write.

namespace bitprobe {

inline constexpr std::string_view json_too_deep = "the JSON is nested deeper than the limit of 256";
static_assert(deepest_json == 256);

[[nodiscard]] constexpr bool is_json_blank(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/// Whether `token`, which is not empty, is a number of any size, true, false or null.
[[nodiscard]] bool is_json_literal(std::string_view token);

/// `text` follows an opening quote. Returns it up to the closing one.
[[nodiscard]] inline std::string_view json_string_at(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size() && text[size] != '"') size += text[size] == '\\' ? 2U : 1U;
  return text.substr(0, size);
}

/// Returns false for an unknown escape. A lone surrogate gets the three bytes of its number.
[[nodiscard]] bool unescape_json(std::string_view spelled, std::string& bytes);

/// Finds where an object or array ends, in a text that arrives in pieces.
class JsonExtent {
 public:
  enum class State { open, closed, too_deep, broken_string };

  /// `text` starts with the opening bracket, and is what the last call had and more.
  [[nodiscard]] State scan(std::string_view text);

  /// The bytes scanned, which are the whole value once it is closed.
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::size_t size_ = 0;
  std::size_t depth_ = 0;
  bool in_string_ = false;
  bool in_escape_ = false;
};

}  // namespace bitprobe
