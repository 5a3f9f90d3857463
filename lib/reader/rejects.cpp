#include "reader/rejects.hpp"

#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "reader/looks.hpp"

namespace bitprobe {
namespace {

constexpr std::size_t most_titles = 10;

}  // namespace

bool is_null(std::string_view text) {
  constexpr auto nulls = std::to_array<std::string_view>(
      {"NULL", "null", "\\N", "NA", "N/A", "#N/A", "NaN", "nan", "None"});
  return std::ranges::find(nulls, text) != nulls.end();
}

std::string Rejects::describe(std::string_view text, Cause cause) const {
  const ReadOptions& options = reading_.options;
  std::string message = describe_bad_key(options.type, text, cause);
  if (text.find('\0') != text.npos) return concat(message, "; ", zero_bytes_advice);
  const bool is_row =
      !options.column.empty() && !options.queries && message.find('`') == message.npos;
  if ((is_null(text) || is_row) && !options.skip_bad)
    return message + "; `skip_bad` skips such lines";
  if (text.find_first_of(",\t| ") == text.npos) return message;
  if (options.column.empty()) message += "; if the file has columns, choose one with `column`";
  if (options.queries && options.type == KeyType::ip) {
    message += "; `anywhere` finds addresses wherever they stand";
  }
  return message;
}

bool Rejects::is_title(std::string_view text) const {
  const ReadOptions& options = reading_.options;
  if (options.queries || !may_be_title() || starts_like_key(options.type, unwrap(text))) {
    return false;
  }
  return !options.skip_bad || (titles_.empty() && !is_null(text));
}

void Rejects::keep_first_refusal(const std::string& cause) {
  if (reading_.options.queries || !first_refusal_.empty()) return;
  first_refusal_ = concat(reading_.name, ':', reading_.batch.line_number(), ": ", cause);
}

void Rejects::bad_key(std::string_view text, Cause cause) {
  const ReadOptions& options = reading_.options;
  const auto words = [&] { return describe(text, cause); };
  if (first_refusal_.empty() && !options.queries) {
    keep_first_refusal(words() + "; no key was found in the lines after it");
  }
  if (is_title(text)) {
    if (reading_.remarks.titles() >= most_titles) fail(ErrorCode::bad_key, first_refusal_);
    titles_.emplace_back(reading_.batch.line());
    reading_.remarks.add_title(titles_.back());
  } else if (options.skip_bad) {
    reading_.remarks.count_as(Oddity::bad_line, reading_.batch.line_number(), words);
  } else if (!options.queries || options.strict) {
    refuse(words());
  } else if (std::string_view(cause) == not_one_address) {
    pass_over(Oddity::range_query);
  } else {
    reading_.remarks.count_as(Oddity::not_a_key, reading_.batch.line_number(), words);
    pass_over();
  }
}

void Rejects::bad_line(const std::string& cause) {
  if (!reading_.options.skip_bad) refuse(cause);
  keep_first_refusal(cause);
  reading_.remarks.count_as(Oddity::bad_line, reading_.batch.line_number(), [&] { return cause; });
}

void Rejects::short_row(const std::string& cause) {
  const ReadOptions& options = reading_.options;
  if (options.queries && (options.strict || options.skip_bad)) return bad_line(cause);
  keep_first_refusal(cause);
  if (!options.queries && may_be_title() && reading_.remarks.titles() < most_titles) {
    return reading_.remarks.add_title(reading_.batch.line());
  }
  pass_over(Oddity::short_row);
}

void Rejects::refuse(const std::string& cause) const {
  fail(ErrorCode::bad_key, reading_.name, ':', reading_.batch.line_number(), ": ", cause);
}

void Rejects::close() const {
  if (reading_.batch.keys() == 0 && !first_refusal_.empty())
    fail(ErrorCode::bad_key, first_refusal_);
}

}  // namespace bitprobe
