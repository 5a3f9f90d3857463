#include "reader/fit.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "keys/spelling.hpp"

namespace bitprobe {
namespace {

/// Whether the first cell opens a bracket or a quotation that only the rest of the row closes.
bool cuts_a_phrase(const Row& row) {
  const Cell& first = row.cells.front();
  if (first.quoted) return false;
  const std::string_view rest(first.text.end(), row.text.end());
  const auto count = [&](char c) { return std::ranges::count(first.text, c); };
  const auto is_open = [&](char open, char close) {
    return count(open) > count(close) && rest.find(close) != rest.npos;
  };
  // An inch mark, as in 5" disk, opens nothing.
  const std::size_t quote = first.text.rfind('"');
  const bool in_quotation = count('"') % 2 == 1 && quote > 0 && rest.find('"') != rest.npos &&
                            std::string_view(" \t;|,=").find(first.text[quote - 1]) != rest.npos;
  return in_quotation || is_open('(', ')') || is_open('[', ']') || is_open('{', '}');
}

bool is_split(const Row& row, char delimiter, std::size_t column) {
  if (row.cells.size() < 2) return false;
  if (delimiter == '\t' || delimiter == ' ') return true;
  return row.stray_quote > column && !cuts_a_phrase(row);
}

/// Such that two spellings of one key are equal.
std::optional<std::string> key_in(const Cell& cell, KeyType type) {
  if (type == KeyType::text) return cell.unescaped();
  ParsedKey key;
  key.thousands_mark = ',';
  const std::string_view bare = unwrap(cell.text.substr(0, cell.text.find(" #")));
  if (parse_key(type, bare, key) != nullptr) return std::nullopt;
  return Key::hex(key.number).to_string() + '-' + Key::hex(key.range.last).to_string() +
         std::string(key.bytes);
}

/// Notes what stands on either side of each delimiter.
void study_neighbours(const Row& row, Fit& fit) {
  const std::string_view text = row.text;
  for (const Cell& cell : std::span(row.cells).first(row.cells.size() - 1)) {
    const std::size_t at =
        text.find(fit.delimiter, static_cast<std::size_t>(cell.text.end() - text.begin()));
    if (at == text.npos || at + 1 == text.size()) continue;
    fit.is_prose = fit.is_prose && text[at + 1] == ' ' && at > 0 && text[at - 1] != ' ';
    fit.is_decimal = fit.is_decimal && at > 0 && is_digit(text[at - 1]) && is_digit(text[at + 1]);
  }
}

void study_column(const Row& row, std::size_t column, KeyType type, Fit& fit) {
  for (const Cell& cell : std::span(row.cells).first(std::min(column + 1, row.cells.size()))) {
    if (!cell.quoted) fit.lead += cell.text;
  }
  if (row.cell(column).empty()) return;
  if (std::optional<std::string> key = key_in(row.cells[column], type)) {
    fit.keys.push_back(std::move(*key));
  } else if (!fit.keys.empty()) {
    ++fit.bad_cells;
  }
}

}  // namespace

Fit::Fit(std::string_view sample, char mark, std::size_t column, const ReadOptions& options)
    : delimiter(mark), is_prose(mark == ',' || mark == ';'), is_decimal(mark == ',') {
  std::map<std::size_t, std::size_t> widths;
  std::string first_cell;
  for (Row row; !sample.empty() && rows < sample_rows;) {
    const std::string_view line = first_line(sample);
    if (trim(line).empty() || is_comment(line, options, delimiter)) {
      drop_line(sample, line.size());
      continue;
    }
    split_row(sample, {delimiter, !options.no_quotes}, row);
    if (row.unclosed) split_row(line, {delimiter, false}, row);
    drop_line(sample, row.text.size());
    ++rows;
    study_column(row, column, options.type, *this);
    if (!is_split(row, delimiter, column)) continue;
    splits_first_row = splits_first_row || rows == 1;
    study_neighbours(row, *this);
    printed += std::ranges::any_of(std::span(row.cells).subspan(1), &Cell::quoted) ||
                       row.text.find("  ") != row.text.npos
                   ? 1U
                   : 0U;
    const bool has_number = std::ranges::any_of(
        row.cells, [](const Cell& each) { return !each.text.empty() && is_digit(each.text[0]); });
    // A name has few digits, as "sha256" does, and a digest many.
    if (++split == 1 && !has_number && std::ranges::count_if(row.cell(column), is_digit) <= 3)
      first_cell = row.cell(column);
    const bool is_dotted = row.cell(column).find('.') != std::string_view::npos;
    if (options.type == KeyType::text ? has_number
                                      : is_dotted && first_cell.find('.') == first_cell.npos)
      header_cell = first_cell;
    if (++widths[row.cells.size()] > regular) {
      width = row.cells.size();
      regular = widths[width];
    }
  }
}

}  // namespace bitprobe
