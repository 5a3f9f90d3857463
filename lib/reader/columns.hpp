#pragma once

#include <bitprobe/keys/reader.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Rows of delimited text (RFC 4180), and how a file lays them out.

namespace bitprobe {

/// The delimiter of a file that has one column.
inline constexpr char no_delimiter = '\n';

/// A header is looked for in this many lines, and a delimiter is judged by as many rows.
inline constexpr std::size_t sample_rows = 100;

struct Cell {
  /// Without its quotes, or without its padding if it has none.
  std::string_view text;
  /// Each quote in `text` is still doubled.
  bool escaped = false;

  [[nodiscard]] std::string unescaped() const;
};

struct Row {
  std::vector<Cell> cells;
  /// Without the line ending.
  std::string_view text;
  /// A quote is open at the end of `text`.
  bool unclosed = false;
  /// Text follows a closing quote, and that cell's quotes were taken as ordinary bytes.
  bool stray_quote = false;
};

/// Splits the row that `text` starts with. With the delimiter ' ', a row is always one line.
void split_row(std::string_view text, char delimiter, Row& row);

[[nodiscard]] std::size_t count_line_breaks(std::string_view text);

/// Whether `line` is a comment among keys that are read with `options` and `delimiter`.
[[nodiscard]] bool is_comment(std::string_view line, const ReadOptions& options, char delimiter);

struct Layout {
  char delimiter = no_delimiter;
  /// From 0.
  std::size_t column = 0;
  /// The lines above the header, or above the data if there is no header.
  std::size_t title_lines = 0;
  /// Empty, and 0, unless the column was found by name.
  std::string header;
  std::size_t header_cells = 0;
  /// A guess that the user should hear of, or empty.
  std::string doubt;
};

/// The number in ReadOptions::column, or nothing if it is a name. Throws Error for one below 1.
[[nodiscard]] std::optional<std::size_t> column_number(std::string_view column);

/// The layout of the file `name`, whose first lines are `sample`. Returns nothing if the header may
/// be yet to come, which `is_final` rules out. Throws Error if it is missing or ambiguous.
[[nodiscard]] std::optional<Layout> find_layout(std::string_view sample, bool is_final,
                                                const ReadOptions& options,
                                                const std::string& name);

/// The delimiter that cuts nearly all rows of `sample` into equally many cells, or no_delimiter.
[[nodiscard]] char evident_delimiter(std::string_view sample, const ReadOptions& options);

/// Such as "commas".
[[nodiscard]] std::string delimiter_name(char delimiter);

}  // namespace bitprobe
