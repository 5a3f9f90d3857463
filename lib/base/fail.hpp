#pragma once

#include <bitprobe/base/error.hpp>

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace bitprobe {

/// One part of a message: text or a number.
class Piece {
 public:
  Piece(const char* text);
  Piece(std::string_view text);
  Piece(std::string text);
  Piece(char letter);
  /// Up to six significant digits.
  Piece(double number);
  template <std::integral Integer>
  Piece(Integer number) : text_(std::to_string(number)) {}

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

[[nodiscard]] std::string join_pieces(std::initializer_list<Piece> pieces);

/// The text and numbers in `parts`, one after another.
template <typename... Parts>
[[nodiscard]] std::string concat(const Parts&... parts) {
  return join_pieces({Piece(parts)...});
}

/// `text` with control characters, and bytes that are not UTF-8, written as \xNN.
[[nodiscard]] std::string printable(std::string_view text);

/// Throws Error with the message `concat(parts...)`, made printable. A message names an option in
/// backticks, as `max_size` or `kind=exact`; cli/flags.hpp lists the names.
template <typename... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(ErrorCode code, const Parts&... parts) {
  throw Error(code, printable(concat(parts...)));
}

/// A size for people to read, such as "812 B" or "1.50 GiB".
[[nodiscard]] std::string format_size(double bytes);

/// `text` in single quotes, made printable, and cut between characters to a readable length. A
/// backtick gets a backslash before it, so that no quoted text reads as the name of an option.
[[nodiscard]] std::string quote(std::string_view text);

}  // namespace bitprobe
