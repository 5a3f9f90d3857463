#include "reader/remarks.hpp"

#include "base/fail.hpp"
#include "reader/looks.hpp"

namespace bitprobe {
namespace {

struct Wording {
  std::string_view one;
  std::string_view many;
  std::string_view advice{};
};

constexpr std::string_view choose_column = "if these are columns, choose one with `column`";

/// A query skips no row: one without a key is a non-member, which -v prints.
Wording wording_of(Oddity oddity, bool queries) {
  using enum Oddity;
  switch (oddity) {
    case not_a_key:
      return {"line is not a key and counts as a non-member",
              "lines are not keys and count as non-members"};
    case range_query:
      return {"line is a range and counts as a non-member",
              "lines are ranges and count as non-members",
              "a query takes single addresses, and build `except` subtracts ranges"};
    case bad_line:
      return {"line is not a key and was skipped", "lines are not keys and were skipped"};
    case empty_cell:
      if (!queries) return {"empty cell was skipped", "empty cells were skipped"};
      return {"empty cell counts as a non-member", "empty cells count as non-members"};
    case short_row:
      if (!queries) {
        return {"row ends before the column and was skipped",
                "rows end before the column and were skipped"};
      }
      return {"row ends before the column and counts as a non-member",
              "rows end before the column and count as non-members"};
    case no_field:
      if (!queries) {
        return {"object lacks the field and was skipped",
                "objects lack the field and were skipped"};
      }
      return {"object lacks the field and counts as a non-member",
              "objects lack the field and count as non-members"};
    case repeated_header:
      return {"repeat of the header was skipped", "repeats of the header were skipped"};
    case changed_header:
      return {"new header was followed", "new headers were followed"};
    case commented_key:
      return {"row with a key was taken for a comment", "rows with keys were taken for comments",
              "to read such a row, put its first cell in quotes, or give `key_type=text`"};
    case commented_row:
      return {"row starts with '#' and was read", "rows start with '#' and were read",
              "`comments` drops such rows"};
    case swallowed_rows:
      return {"quoted cell runs over lines that look like rows",
              "quoted cells run over lines that look like rows",
              "if they are rows, give `no_quotes`"};
    case loose_row:
      return {"row has a stray quote or more cells than the header",
              "rows have a stray quote or more cells than the header",
              "the key may be the wrong cell, and `strict` makes that an error"};
    case shifted_cells:
      return {"row has other than the header's number of cells between blanks",
              "rows have other than the header's number of cells between blanks",
              "a cell with blanks must be in quotes, or else give `delimiter`"};
    case late_columns:
      return {"row may have another delimiter than the first rows, and was read whole",
              "rows may have another delimiter than the first rows, and were read whole",
              "if they are columns, give `delimiter`"};
    case more_names:
      return {"hosts line has further names, which were not read",
              "hosts lines have further names, which were not read",
              "`key_type=domain` without `column` reads them all"};
    case semicolon:
      return {"key has a comment straight after a ';'", "keys have a comment straight after a ';'",
              choose_column};
    case grouped_digits:
      return {"key has groups of digits", "keys have groups of digits", choose_column};
    case host_bits:
      return {"block has host bits, which were dropped",
              "blocks have host bits, which were dropped"};
    case wildcard:
      return {"wildcard was read as the name after it",
              "wildcards were read as the names after them",
              "a query with `subdomains` matches that name and all below it"};
    case adblock_rule:
      return {"Adblock rule is not a plain ||name^ and was skipped",
              "Adblock rules are not a plain ||name^ and were skipped"};
    case adblock_name:
      return {"Adblock pattern was read as a host name",
              "Adblock patterns were read as host names"};
    case hash_key:
      return {"key starts with '#'", "keys start with '#'", "`comments` drops such lines"};
    case slash_key:
      return {"key looks like a comment after '//'", "keys look like comments after '//'",
              "such a line is a key of text, and a comment for `key_type=domain` and the others"};
    case inline_comment:
      return {"key keeps what looks like a comment", "keys keep what look like comments",
              "`comments` drops only whole lines; `key_type=domain` or `column=1` leaves it out"};
    case padded_key:
      return {"key starts or ends with a blank", "keys start or end with a blank",
              "blanks are part of a text key unless you give `fold`"};
    case zero_byte:
      return {"key has zero bytes", "keys have zero bytes", zero_bytes_advice};
    default:
      return {"key has a byte-order mark within it", "keys have a byte-order mark within them",
              "a file that was joined to another may have lacked its last newline"};
  }
}

}  // namespace

void Remarks::say(const std::string& message) const {
  if (options_.notice) options_.notice(concat(name_, ": ", message));
}

void Remarks::count(Oddity oddity, std::uint64_t line_number, std::string_view text) {
  count_as(oddity, line_number, [&] { return quote(text); });
}

void Remarks::add_title(std::string_view line) {
  constexpr std::size_t most_quoted = 10;
  if (titles_ < most_quoted) quoted_titles_ += concat(titles_ > 0 ? ", " : "", quote(line));
  if (titles_++ == most_quoted) quoted_titles_ += ", ...";
}

void Remarks::report_titles() {
  if (titles_ == 0) return;
  say(concat(
      "skipped ", titles_,
      titles_ == 1 ? " title or header line: " : " title or header lines: ", quoted_titles_));
  titles_ = 0;
  quoted_titles_.clear();
}

void Remarks::close(std::uint64_t keys) {
  report_titles();
  for (std::size_t i = 0; i < tallies_.size(); ++i) {
    const Tally& tally = tallies_[i];
    const auto oddity = static_cast<Oddity>(i);
    // A table of nothing but comments is one whose first cells start with '#'.
    if (tally.count == 0 || (oddity == Oddity::commented_row && tally.count >= keys)) continue;
    const Wording wording = wording_of(oddity, options_.queries);
    const bool one = tally.count == 1;
    say(concat(tally.count, ' ', one ? wording.one : wording.many,
               one ? " (line " : " (the first is line ", tally.first_line, ": ", tally.first, ')',
               wording.advice.empty() ? "" : "; ", wording.advice));
  }
}

}  // namespace bitprobe
