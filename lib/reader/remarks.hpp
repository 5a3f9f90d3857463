#pragma once

#include <bitprobe/keys/reader.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "keys/spelling.hpp"

namespace bitprobe {

/// Something about a line that is no error, but that the user should hear of once.
enum class Oddity : std::uint8_t {
  not_a_key,
  empty_cell,
  short_row,
  repeated_header,
  commented_key,
  semicolon,
  hash_key,
  padded_key,
};

/// Gathers what a reader has to say about one file, and words the notices.
class Remarks {
 public:
  /// Both must outlive it.
  Remarks(const std::string& name, const ReadOptions& options);

  /// Says `message` about the file at once.
  void say(const std::string& message) const;

  /// `cause` is that of Oddity::not_a_key.
  void count(Oddity oddity, std::uint64_t line_number, std::string_view text,
             const char* cause = nullptr);

  void add_title(std::string_view line);
  [[nodiscard]] std::size_t titles() const { return titles_; }
  /// Quotes the titles, if there are any, and forgets them.
  void report_titles();

  /// Looks at a text key for signs that other options were meant.
  void inspect(std::string_view key, std::uint64_t line_number) {
    if (!likely_types_.empty() || key.front() <= '#' || key.back() <= ' ') {
      inspect_closely(key, line_number);
    }
  }

  /// Counts an integer key whose groups of digits may be columns.
  void count_grouped(Grouping grouping, std::string_view text, std::uint64_t value);

  /// The notices that are due at the end of a file of `keys` keys.
  void close(std::uint64_t keys);

 private:
  struct Tally {
    std::uint64_t count = 0;
    std::uint64_t first_line = 0;
    std::string first;
  };

  void inspect_closely(std::string_view key, std::uint64_t line_number);

  const std::string& name_;
  const ReadOptions& options_;
  std::array<Tally, 8> tallies_;
  std::size_t titles_ = 0;
  std::string quoted_titles_;
  /// The types of which every text key so far is a spelling.
  std::vector<KeyType> likely_types_ = {KeyType::integer, KeyType::ip, KeyType::hex};
  bool inspected_ = false;
  /// The first grouped key's grouping, how many keys share it, and how that key was read.
  Grouping grouping_;
  std::uint64_t grouped_alike_ = 0;
  std::string first_grouped_;
};

}  // namespace bitprobe
