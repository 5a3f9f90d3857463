#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "keys/spelling.hpp"

namespace bitprobe {

/// What a path leads to, in one place of a JSON text.
struct JsonValue {
  enum class Type : std::uint8_t {
    plain,    ///< A number, true, false, or a string with no escapes.
    escaped,  ///< Any other string.
    null,
    object,
    empty,    ///< An array on the path has no elements.
    missing,  ///< An element, or the whole text, lacks the field.
  };

  /// Where it is spelled, without its quotes. For the last three types, where their element starts.
  std::uint32_t offset;
  std::uint32_t size;
  /// Where the innermost element of an array that holds it starts, or 0.
  std::uint32_t element;
  Type type;
};

/// Finds one field in JSON texts, and checks all of their syntax on the way. A path such as
/// "a.b" names fields within fields, or one whose name has the dot. It goes through every element
/// of an array, whether or not "[]" says so.
class JsonField {
 public:
  explicit JsonField(std::string_view path);
  ~JsonField();

  /// `text` is an object or an array, with the padding of clean_line.hpp after it. Returns why it
  /// is not JSON. Throws Error (too_large), with no file's name, if it is nested too deeply.
  [[nodiscard]] Cause find(std::string_view text);

  /// In the last text, in order.
  [[nodiscard]] std::span<const JsonValue> values() const;
  /// Where the last text stops being JSON, as far as that is known.
  [[nodiscard]] std::size_t fault_offset() const;

  /// Of a value of the first two types. It is valid until the next call.
  [[nodiscard]] std::string_view text_of(const JsonValue& value);

 private:
  class Walker;
  std::unique_ptr<Walker> walker_;
};

}  // namespace bitprobe
