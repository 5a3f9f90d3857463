#pragma once

#include <bitprobe/base/progress.hpp>
#include <bitprobe/keys/address_range.hpp>
#include <bitprobe/keys/key.hpp>
#include <bitprobe/keys/record.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

struct ReadOptions {
  KeyType type = KeyType::text;
  /// A number from 1, or a header name. Empty means that each line is one key.
  std::string column;
  /// Between columns; '\0' means that it is detected, and ' ' any run of blanks.
  char delimiter = '\0';
  /// Text keys go through fold_text().
  bool fold = false;
  /// Text lines that start with '#' are dropped. Other types always drop comments.
  bool comments = false;
  /// The lines are questions, not a set: one that is not a key becomes a record of the form
  /// `invalid` rather than an error or a skipped title, and so does a range of addresses.
  /// Blank lines, empty cells and comments are `invalid` too, as grep sees them, but never errors.
  /// What `comments` drops, and the rows down to a named column's header, give no record.
  bool queries = false;
  /// With `queries`, a line that is not a key is an error after all.
  bool strict = false;
  Notice notice;
};

/// The most bytes that a line, or a row with line breaks in its cells, may have.
inline constexpr std::size_t longest_line = std::size_t{1} << 20;

/// Reads a key file in constant memory. docs/key-files.md lists the forms that it takes.
class KeyReader {
 public:
  /// "-" is standard input. Throws Error if the file cannot be opened.
  KeyReader(const std::string& path, ReadOptions options);
  /// Reads `content`, which must outlive the reader. Messages call it `name`.
  KeyReader(std::string_view content, std::string name, ReadOptions options);
  KeyReader(KeyReader&&) noexcept;
  KeyReader& operator=(KeyReader&&) noexcept;
  ~KeyReader();

  /// The next few thousand records at most, in order; empty at the end. With `queries`, it does not
  /// wait for more input while it has a whole line. Throws Error with the file, the line and the
  /// cause, once the records before that line have been returned.
  [[nodiscard]] std::span<const KeyRecord> next();

  /// The row in which a named column was found, once next() has been called. Otherwise empty.
  [[nodiscard]] std::string_view header() const noexcept;

  /// The share of a regular file that has been read, or 0 for a stream.
  [[nodiscard]] double fraction_read() const noexcept;

 private:
  class [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
