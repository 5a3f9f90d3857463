#include "reader/columns.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "base/fail.hpp"
#include "keys/spelling.hpp"

namespace bitprobe {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// The earlier, the rarer inside a cell.
constexpr std::string_view usual_delimiters = "\t;|,";

constexpr bool ends_line(char c) { return c == '\n' || c == '\r'; }

std::string_view first_line(std::string_view text) {
  return {text.begin(), std::ranges::find_if(text, ends_line)};
}

/// Removes `size` bytes and the line ending after them.
void drop_line(std::string_view& text, std::size_t size) {
  text.remove_prefix(size);
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
}

/// The quote that closes the one at `open`, or npos.
std::size_t closing_quote(std::string_view text, std::size_t open, bool& escaped) {
  std::size_t at = text.find('"', open + 1);
  for (; at != npos && at + 1 < text.size() && text[at + 1] == '"'; at = text.find('"', at + 2)) {
    escaped = true;
  }
  return at;
}

/// How well one delimiter explains a sample.
struct Fit {
  char delimiter = no_delimiter;
  std::size_t rows = 0;
  /// Rows of more than one cell, and those of them that have the commonest width.
  std::size_t split = 0;
  std::size_t regular = 0;
  /// Rows with a key in the wanted column.
  std::size_t keys = 0;
  /// The wanted cell of the first split row, if only later rows have cells that start with digits.
  std::string header_cell;
};

Fit measure_fit(std::string_view sample, char delimiter, std::size_t column,
                const ReadOptions& options) {
  Fit fit;
  fit.delimiter = delimiter;
  std::map<std::size_t, std::size_t> widths;
  std::string first_cell;
  for (Row row; !sample.empty() && fit.rows < sample_rows;) {
    const std::string_view line = first_line(sample);
    if (trim(line).empty() || is_comment(line, options, delimiter)) {
      drop_line(sample, line.size());
      continue;
    }
    split_row(sample, delimiter, row);
    drop_line(sample, row.unclosed ? line.size() : row.text.size());
    ++fit.rows;
    const std::string_view cell = column < row.cells.size() ? row.cells[column].text : "";
    if (options.type == KeyType::text ? !cell.empty() : spells_key(options.type, cell)) ++fit.keys;
    if (row.cells.size() < 2 || (row.stray_quote && delimiter != '\t' && delimiter != ' '))
      continue;
    const bool has_number = std::ranges::any_of(
        row.cells, [](const Cell& each) { return !each.text.empty() && is_digit(each.text[0]); });
    if (++fit.split == 1 && !has_number) first_cell = cell;
    if (has_number) fit.header_cell = first_cell;
    fit.regular = std::max(fit.regular, ++widths[row.cells.size()]);
  }
  return fit;
}

/// The fit of the delimiter to use, where none was given.
Fit best_fit(std::string_view sample, std::size_t column, const ReadOptions& options,
             const std::string& name) {
  const bool text = options.type == KeyType::text;
  const Fit spaces = measure_fit(sample, ' ', column, options);
  const Fit whole = measure_fit(sample, no_delimiter, column, options);
  std::vector<Fit> fits;
  Fit steadiest;
  for (const char delimiter : usual_delimiters) {
    Fit fit = measure_fit(sample, delimiter, column, options);
    if (fit.regular > steadiest.regular) steadiest = fit;
    // A log has commas and semicolons too, but they do not set its keys apart.
    const bool explains = text ? 2 * fit.split >= fit.rows && fit.keys > 0
                               : 2 * fit.keys > spaces.keys && fit.keys > whole.keys;
    if (fit.split > 0 && explains) fits.push_back(std::move(fit));
  }
  if (fits.empty()) {
    // Rows such as "1,234" are keys as they stand, but two columns if all of them are alike. And a
    // table with no keys in the column is still a table, about which the error should speak.
    if (steadiest.regular > 0 && steadiest.regular == steadiest.rows &&
        (steadiest.regular > spaces.split || steadiest.keys >= spaces.keys)) {
      return steadiest;
    }
    const bool one_column = text ? spaces.split < spaces.rows : whole.keys >= spaces.keys;
    return column == 0 && one_column ? whole : spaces;
  }
  const auto merit = [&](const Fit& fit) { return std::pair(text ? 0 : fit.keys, fit.regular); };
  const auto best = std::ranges::max_element(fits, {}, merit);
  const auto rival = std::ranges::find(best + 1, fits.end(), merit(*best), merit);
  if (rival != fits.end() && best->delimiter != '\t') {
    fail(ErrorCode::bad_key, name, ": both ", delimiter_name(best->delimiter), " and ",
         delimiter_name(rival->delimiter), " could separate its columns; choose with `delimiter`");
  }
  return *best;
}

Layout layout_by_number(std::string_view sample, std::size_t column, char delimiter,
                        const ReadOptions& options, const std::string& name) {
  const Fit fit = delimiter != '\0' ? measure_fit(sample, delimiter, column, options)
                                    : best_fit(sample, column, options, name);
  Layout layout;
  layout.delimiter = fit.delimiter;
  layout.column = column;
  if (options.type != KeyType::text || options.queries) return layout;
  if (!fit.header_cell.empty()) {
    layout.doubt = concat(quote(fit.header_cell), " looks like a header but is read as a key; ",
                          "to leave it out, give `column` that name");
  } else if (delimiter == '\0' && fit.delimiter == ' ' && fit.rows > 0) {
    layout.doubt = "columns are taken to be separated by spaces; if not, give `delimiter`";
  } else if (fit.delimiter == no_delimiter && first_line(sample).find(' ') != npos) {
    layout.doubt = "it is taken to have one column; if it has more, give `delimiter`";
  }
  return layout;
}

/// The layout in which the row at the start of `text` is the header, if it has the wanted name.
std::optional<Layout> match_header(std::string_view text, char delimiter, std::string_view wanted,
                                   const std::string& name) {
  Row row;
  // Blocklists put their header in a comment, and elsewhere "#" is the name of a column.
  const std::size_t mark = delimiter == ' ' && text.starts_with("# ") ? 2 : 0;
  split_row(text.substr(mark), delimiter, row);
  if (row.unclosed) return std::nullopt;
  const std::string folded = fold_text(wanted);
  std::vector<std::size_t> matches;
  std::vector<std::size_t> exact;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const std::string cell = row.cells[i].unescaped();
    const bool marked = i == 0 && cell.starts_with('#');
    if (fold_text(unwrap(cell)) == folded ||
        (marked && fold_text(unwrap(cell.substr(1))) == folded)) {
      matches.push_back(i);
    }
    if (cell == wanted) exact.push_back(i);
  }
  if (matches.empty()) return std::nullopt;
  if (exact.size() == 1) matches = exact;
  if (matches.size() > 1) {
    fail(ErrorCode::bad_key, name, ": columns ", matches[0] + 1, " and ", matches[1] + 1,
         " are both named ", quote(wanted), "; give `column` a number");
  }
  Layout layout;
  layout.delimiter = delimiter;
  layout.column = matches[0];
  layout.header = text.substr(0, mark + row.text.size());
  layout.header_cells = row.cells.size();
  return layout;
}

std::optional<Layout> layout_by_name(std::string_view sample, char given, std::string_view wanted,
                                     const std::string& name) {
  // A title may hold the name as a word, or be the name, so those matches come last.
  std::optional<Layout> alone;
  std::optional<Layout> among_words;
  bool words_fit = false;
  std::optional<Layout> in_comment;
  const std::string_view delimiters = given != '\0' ? std::string_view(&given, 1) : "\t;|, ";
  for (std::size_t line = 0; line < sample_rows && !sample.empty(); ++line) {
    std::optional<Layout> best;
    for (const char delimiter : delimiters) {
      std::optional<Layout> found = match_header(sample, delimiter, wanted, name);
      if (!found) continue;
      found->title_lines = line;
      if (found->header_cells == 1) {
        if (given == '\0') found->delimiter = no_delimiter;
        if (!alone) alone = found;
      } else if (delimiter == ' ') {
        std::string_view rest = sample;
        drop_line(rest, found->header.size());
        Row next;
        split_row(rest, ' ', next);
        const bool fits = next.cells.size() == found->header_cells;
        if (!among_words || (fits && !words_fit)) among_words = found;
        words_fit = words_fit || fits;
      } else if (!best || found->header_cells > best->header_cells) {
        best = found;
      }
    }
    // A comment is the header only if the first row after it is not.
    const bool comment = sample.starts_with('#');
    if (best && !comment) return best;
    if (best) in_comment = best;
    if (in_comment && !comment && !first_line(sample).empty()) return in_comment;
    drop_line(sample, first_line(sample).size());
  }
  if (in_comment) return in_comment;
  if (alone && words_fit && among_words->title_lines < alone->title_lines) return among_words;
  return alone ? alone : among_words;
}

/// The first line that has a delimiter, or else the first that is not blank.
std::string_view likely_header(std::string_view sample) {
  const std::size_t at = sample.find_first_of(usual_delimiters);
  return first_line(at == npos ? trim(sample) : sample.substr(sample.find_last_of("\r\n", at) + 1));
}

}  // namespace

std::string Cell::unescaped() const {
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    bytes += text[at];
    if (escaped && text[at] == '"') ++at;
  }
  return bytes;
}

void split_row(std::string_view text, char delimiter, Row& row) {
  const bool spaces = delimiter == ' ';
  if (spaces) text = first_line(text);
  row.cells.clear();
  row.unclosed = row.stray_quote = false;
  const auto ends_cell = [&](std::size_t at) {
    return at == text.size() || text[at] == delimiter || ends_line(text[at]) ||
           (spaces && text[at] == '\t');
  };
  const auto skip_padding = [&](std::size_t at) {
    while (at < text.size() && (text[at] == ' ' || (text[at] == '\t' && delimiter != '\t'))) ++at;
    return at;
  };
  for (std::size_t at = 0;; ++at) {
    at = skip_padding(at);
    if (spaces && at == text.size()) break;
    bool quoted = at < text.size() && text[at] == '"';
    if (quoted) {
      bool escaped = false;
      const std::size_t close = closing_quote(text, at, escaped);
      if (close == npos && !spaces) {
        row.unclosed = true;
        break;
      }
      const std::size_t after = close == npos || spaces ? close + 1 : skip_padding(close + 1);
      quoted = close != npos && ends_cell(after);
      if (quoted) {
        row.cells.push_back({text.substr(at + 1, close - at - 1), escaped});
        at = after;
      }
      row.stray_quote = row.stray_quote || !quoted;
    }
    if (!quoted) {
      const std::size_t start = at;
      while (!ends_cell(at)) ++at;
      row.cells.push_back({trim(text.substr(start, at - start)), false});
    }
    if (at == text.size() || ends_line(text[at])) {
      text = text.substr(0, at);
      break;
    }
  }
  row.text = text;
}

std::size_t count_line_breaks(std::string_view text) {
  std::size_t count = 0;
  char previous = '\0';
  for (const char c : text) {
    count += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
    previous = c;
  }
  return count;
}

bool is_comment(std::string_view line, const ReadOptions& options, char delimiter) {
  if (options.type == KeyType::text) return options.comments && line.starts_with('#');
  if (delimiter != '\t') line = trim(line);
  return !line.starts_with(delimiter) && (line.starts_with('#') || line.starts_with(';'));
}

std::optional<std::size_t> column_number(std::string_view column) {
  column = trim(column);
  const std::string_view digits = column.substr(column.starts_with('-') ? 1 : 0);
  if (!std::ranges::all_of(digits, is_digit) || column == "-") return std::nullopt;
  std::size_t number = 0;
  std::from_chars(column.data(), column.data() + column.size(), number);
  if (number == 0 || number > longest_line) {
    fail(ErrorCode::invalid_argument, quote(column),
         " is not a column; give a number from 1, or a name from the header");
  }
  return number;
}

std::optional<Layout> find_layout(std::string_view sample, bool is_final,
                                  const ReadOptions& options, const std::string& name) {
  // Excel reads and writes a first line such as "sep=;".
  char delimiter = options.delimiter;
  std::size_t directives = 0;
  if (const std::string_view line = first_line(sample);
      line.size() == 5 && line.starts_with("sep=")) {
    if (delimiter == '\0') delimiter = line.back();
    drop_line(sample, line.size());
    directives = 1;
  }
  const bool is_blank = trim(sample).empty();
  std::optional<Layout> layout;
  if (const auto number = column_number(options.column)) {
    if (is_blank && !is_final) return std::nullopt;
    layout = layout_by_number(sample, *number - 1, delimiter, options, name);
  } else {
    layout = layout_by_name(sample, delimiter, trim(options.column), name);
    if (!layout && !is_final && count_line_breaks(sample) < sample_rows) return std::nullopt;
    if (!layout && is_blank && sample.size() < sample_rows) layout.emplace();
    if (!layout) {
      fail(ErrorCode::bad_key, name, " has no column named ", quote(options.column),
           "; its header seems to be ", quote(likely_header(sample)));
    }
  }
  layout->title_lines += directives;
  return layout;
}

char evident_delimiter(std::string_view sample, const ReadOptions& options) {
  for (const char delimiter : usual_delimiters) {
    const Fit fit = measure_fit(sample, delimiter, 0, options);
    if (fit.regular >= 2 && 3 * fit.regular >= 2 * fit.rows) return delimiter;
  }
  return no_delimiter;
}

std::string delimiter_name(char delimiter) {
  constexpr std::array names = {"tabs", "semicolons", "bars", "commas"};
  const std::size_t index = usual_delimiters.find(delimiter);
  if (index != npos) return names[index];
  return delimiter == ' ' ? "spaces" : quote({&delimiter, 1});
}

}  // namespace bitprobe
