#pragma once

#include <string>
#include <string_view>

#include "reader/rows.hpp"

// Which delimiter a file has, judged by its first rows. docs/key-files.md states the rule.

namespace bitprobe {

struct Guess {
  char delimiter = no_delimiter;
  /// Says which reading was taken, if another explains the rows too and gives other keys.
  std::string doubt;
};

/// For the column with the index `column`. Throws Error if two delimiters explain the rows equally.
[[nodiscard]] Guess guess_delimiter(std::string_view sample, std::size_t column,
                                    const ReadOptions& options, const std::string& name);

/// The delimiter that cuts nearly all rows of `sample` into equally many cells, or no_delimiter.
[[nodiscard]] char evident_delimiter(std::string_view sample, const ReadOptions& options);

/// The column's cell in the first row, if only later rows have cells that start with digits, or
/// for host names, that have dots.
[[nodiscard]] std::string header_like_cell(std::string_view sample, char delimiter,
                                           std::size_t column, const ReadOptions& options);

}  // namespace bitprobe
