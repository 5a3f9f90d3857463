#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "reader/json_field.hpp"

namespace bitprobe {

/// The fast path for JSON lines, which mostly differ in their values alone. A skeleton is a valid
/// text with a hole for each string, number, true, false and null that is not a name. A line that
/// only fills the holes is valid too, and has its fields in the same ones.
class JsonSkeleton {
 public:
  /// `text` is valid, and a path leads to `values` in it. Keeps the old skeleton if the text has
  /// escapes, or unless that is one plain value outside any array.
  void learn(std::string_view text, std::span<const JsonValue> values);

  /// Whether `text` fits, with printable ASCII in its strings. If so, `values` are the path's.
  /// Needs the padding of clean_line.hpp after the text.
  [[nodiscard]] bool match(std::string_view text, std::vector<JsonValue>& values) const;

 private:
  struct Hole {
    /// The bytes since the hole before it.
    std::size_t lead;
    bool is_string;
    bool is_wanted;
  };

  /// All that is not in a hole, with padding after it.
  std::string bones_;
  std::vector<Hole> holes_;
  /// The bytes after the last hole.
  std::size_t tail_ = 0;
};

}  // namespace bitprobe
