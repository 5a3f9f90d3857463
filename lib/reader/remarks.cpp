#include "reader/remarks.hpp"

#include "base/fail.hpp"
#include "keys/spelling.hpp"

namespace bitprobe {
namespace {

struct Wording {
  const char* one;
  const char* many;
  const char* advice;
};

/// In the order of Oddity.
constexpr std::array<Wording, 8> wordings = {{
    {"line is not a key and counts as a non-member", "lines are not keys and count as non-members",
     ""},
    {"empty cell was skipped", "empty cells were skipped", ""},
    {"row ends before the column and was skipped", "rows end before the column and were skipped",
     ""},
    {"repeat of the header was skipped", "repeats of the header were skipped", ""},
    {"row with a key was dropped as a comment", "rows with keys were dropped as comments", ""},
    {"key has a comment straight after a ';'", "keys have a comment straight after a ';'",
     "; if these are columns, choose one with `column`"},
    {"key starts with '#'", "keys start with '#'", "; `comments` drops such lines"},
    {"key starts or ends with a blank", "keys start or end with a blank",
     "; blanks are part of a text key unless you give `fold`"},
}};

/// A query skips no row: one without a key is a non-member, which -v prints.
Wording wording_of(Oddity oddity, bool queries) {
  if (queries && oddity == Oddity::empty_cell) {
    return {"empty cell counts as a non-member", "empty cells count as non-members", ""};
  }
  if (queries && oddity == Oddity::short_row) {
    return {"row ends before the column and counts as a non-member",
            "rows end before the column and count as non-members", ""};
  }
  return wordings[static_cast<std::size_t>(oddity)];
}

}  // namespace

Remarks::Remarks(const std::string& name, const ReadOptions& options)
    : name_(name), options_(options) {}

void Remarks::say(const std::string& message) const {
  if (options_.notice) options_.notice(concat(name_, ": ", message));
}

void Remarks::count(Oddity oddity, std::uint64_t line_number, std::string_view text,
                    const char* cause) {
  Tally& tally = tallies_[static_cast<std::size_t>(oddity)];
  if (tally.count++ > 0) return;
  tally.first_line = line_number;
  tally.first = cause != nullptr ? describe_bad_key(options_.type, text, cause) : quote(text);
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

void Remarks::inspect_closely(std::string_view key, std::uint64_t line_number) {
  if (key.front() == '#') {
    if (options_.column.empty()) count(Oddity::hash_key, line_number, key);
    return;
  }
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  if (is_blank(key.front()) || is_blank(key.back())) count(Oddity::padded_key, line_number, key);
  inspected_ = true;
  std::erase_if(likely_types_, [&](KeyType type) {
    // Short words can be made of the letters a to f; digests and MAC addresses are long.
    if (type == KeyType::hex && key.size() < 12) return true;
    return !spells_key(type, key);
  });
}

void Remarks::count_grouped(Grouping grouping, std::string_view text, std::uint64_t value) {
  if (grouped_alike_ == 0) {
    grouping_ = grouping;
    first_grouped_ = concat("read ", quote(text), " as ", value);
  }
  if (grouping == grouping_) ++grouped_alike_;
}

void Remarks::close(std::uint64_t keys) {
  report_titles();
  for (std::size_t i = 0; i < tallies_.size(); ++i) {
    const Tally& tally = tallies_[i];
    if (tally.count == 0) continue;
    const Wording wording = wording_of(static_cast<Oddity>(i), options_.queries);
    const bool one = tally.count == 1;
    say(concat(tally.count, ' ', one ? wording.one : wording.many,
               one ? " (line " : " (the first is line ", tally.first_line, ": ", tally.first, ')',
               wording.advice));
  }
  if (keys > 0 && grouped_alike_ == keys) {
    say(first_grouped_ + "; if these are columns, choose one with `column`");
  }
  if (!inspected_ || likely_types_.empty()) return;
  const KeyType type = likely_types_.front();
  say(concat("every key looks like ",
             type == KeyType::integer ? "an integer"
             : type == KeyType::ip    ? "an IP address"
                                      : "a hex number",
             " but is read as text; `key_type=", key_type_name(type),
             "` takes less space and matches every spelling"));
}

}  // namespace bitprobe
