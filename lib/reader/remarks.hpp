#pragma once

#include <bitprobe/keys/reader.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace bitprobe {

/// Something about a line that is no error, but that the user should hear of once.
enum class Oddity : std::uint8_t {
  not_a_key,
  range_query,
  bad_line,
  empty_cell,
  short_row,
  no_field,
  repeated_header,
  changed_header,
  commented_key,
  commented_row,
  swallowed_rows,
  loose_row,
  shifted_cells,
  late_columns,
  more_names,
  semicolon,
  grouped_digits,
  host_bits,
  wildcard,
  adblock_rule,
  adblock_name,
  hash_key,
  slash_key,
  inline_comment,
  padded_key,
  zero_byte,
  inner_mark,
};

/// Gathers what a reader has to say about one file, and words the notices.
class Remarks {
 public:
  /// Both must outlive it.
  Remarks(const std::string& name, const ReadOptions& options) : name_(name), options_(options) {}

  /// Says `message` about the file at once.
  void say(const std::string& message) const;

  /// The notice quotes the `text` of the first.
  void count(Oddity oddity, std::uint64_t line_number, std::string_view text);

  /// The same, with the words that `describe` gives for the first, which is the only one it is
  /// called for.
  template <typename Describe>
  void count_as(Oddity oddity, std::uint64_t line_number, const Describe& describe) {
    Tally& tally = tallies_[static_cast<std::size_t>(oddity)];
    if (tally.count == 0) tally = {0, line_number, describe()};
    ++tally.count;
  }

  void add_title(std::string_view line);
  [[nodiscard]] std::size_t titles() const { return titles_; }
  /// Quotes the titles, if there are any, and forgets them.
  void report_titles();

  /// The notices that are due at the end of a file of `keys` keys.
  void close(std::uint64_t keys);

 private:
  struct Tally {
    std::uint64_t count = 0;
    std::uint64_t first_line = 0;
    std::string first;
  };

  const std::string& name_;
  const ReadOptions& options_;
  std::array<Tally, static_cast<std::size_t>(Oddity::inner_mark) + 1> tallies_;
  std::size_t titles_ = 0;
  std::string quoted_titles_;
};

}  // namespace bitprobe
