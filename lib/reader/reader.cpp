#include <bitprobe/keys/reader.hpp>

#include <exception>
#include <optional>
#include <vector>

#include "base/fail.hpp"
#include "keys/spelling.hpp"
#include "reader/columns.hpp"
#include "reader/line_buffer.hpp"
#include "reader/remarks.hpp"

namespace bitprobe {
namespace {

using Form = KeyRecord::Form;

constexpr std::size_t batch_size = 2048;
constexpr std::size_t most_titles = 10;
constexpr std::size_t sample_bytes = std::size_t{1} << 16;

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

}  // namespace

class KeyReader::State {
 public:
  State(std::unique_ptr<Source> source, std::string name, ReadOptions options)
      : name_(std::move(name)), options_(std::move(options)), input_(std::move(source)) {
    if (has_columns()) static_cast<void>(column_number(options_.column));
    if (std::string_view("\"\r\n").find(options_.delimiter) != std::string_view::npos) {
      fail(ErrorCode::invalid_argument, "a quote or a line ending cannot be the delimiter");
    }
  }

  std::span<const KeyRecord> next() {
    count_ = 0;
    arena_.clear();
    in_arena_.clear();
    try {
      if (!failure_) fill_batch();
    } catch (...) {
      failure_ = std::current_exception();
    }
    if (failure_ && count_ == 0) std::rethrow_exception(failure_);
    for (const Stored& stored : in_arena_) {
      records_[stored.record].bytes = std::string_view(arena_).substr(stored.offset, stored.size);
    }
    return {records_.data(), count_};
  }

  [[nodiscard]] std::string_view header() const { return layout_.header; }
  [[nodiscard]] double fraction_read() const { return input_.fraction_read(); }

 private:
  /// Where a record's bytes are, if they are not a piece of its line.
  struct Stored {
    std::size_t record;
    std::size_t offset;
    std::size_t size;
  };

  [[nodiscard]] bool has_columns() const { return !options_.column.empty(); }
  [[nodiscard]] bool is_text() const { return options_.type == KeyType::text; }

  void fill_batch() {
    if (!std::exchange(started_, true)) start();
    while (!closed_) {
      do {
        take_clean_lines();
      } while (count_ < batch_size && take_line());
      if (count_ > 0) return;
      if (input_.ended()) {
        close();
      } else {
        input_.read_more();
      }
    }
  }

  void start() {
    input_.decode(name_);
    if (has_columns()) {
      find_columns();
    } else if (is_text() && !options_.queries && options_.notice) {
      while (!sample_is_final()) input_.read_more();
      if (const char found = evident_delimiter(sample(), options_); found != no_delimiter) {
        remarks_.say(concat("it looks like CSV, with ", delimiter_name(found),
                            " between columns, but each whole line is read as a key; choose one "
                            "column with `column`"));
      }
    }
  }

  /// The whole lines in the first 64 KiB, or the first line if it is longer. However the input was
  /// cut into reads, the same file is judged by the same sample.
  [[nodiscard]] std::string_view sample() const {
    const std::string_view text = input_.text();
    if (input_.ended() && text.size() <= sample_bytes) return text;
    const std::size_t last = text.find_last_of("\r\n", sample_bytes - 1);
    if (last != text.npos) return text.substr(0, last + 1);
    return sample_is_final() ? input_.first_line() : "";
  }

  [[nodiscard]] bool sample_is_final() const {
    const std::size_t size = input_.text().size();
    const std::size_t line = input_.first_line().size();
    check_length(line, false);
    return input_.ended() || (size > sample_bytes && line < size);
  }

  void find_columns() {
    for (;; input_.read_more()) {
      const bool is_final = sample_is_final();
      if (!is_final && !options_.queries) continue;
      if (std::optional<Layout> found = find_layout(sample(), is_final, options_, name_)) {
        layout_ = std::move(*found);
        break;
      }
    }
    for (std::size_t i = 0; i < layout_.title_lines; ++i) {
      const std::string_view line = input_.first_line();
      if (!trim(line).empty() && !is_comment(line, options_, layout_.delimiter) &&
          !line.starts_with("sep=")) {
        remarks_.add_title(line);
      }
      input_.drop_line(line.size());
    }
    remarks_.report_titles();
    if (!layout_.doubt.empty()) remarks_.say(layout_.doubt);
    if (layout_.header_cells > 0) {
      input_.drop_line(layout_.header.size(), count_line_breaks(layout_.header) + 1);
      trimmed_header_ = trim(layout_.header);
      in_body_ = true;
    }
  }

  void close() {
    closed_ = true;
    if (keys_ == 0 && !first_refusal_.empty()) throw Error(ErrorCode::bad_key, first_refusal_);
    remarks_.close(keys_);
  }

  void take_clean_lines() {
    if (has_columns()) return;
    if (is_text()) {
      if (options_.fold || options_.comments) return;
      take_while_clean<Form::bytes>([this](const char* at, const char* end, KeyRecord& record) {
        record.bytes = {at, clean::find_line_end(at, end)};
        if (record.bytes.empty() || record.bytes.end() == end) return std::size_t{0};
        if (record.bytes.size() > longest_line) return std::size_t{0};
        if (inspects_) remarks_.inspect(record.bytes, record.line_number);
        return record.bytes.size();
      });
    } else if (keys_ == 0) {
      return;
    } else if (options_.type == KeyType::integer) {
      take_clean_numbers<clean::scan_integer>();
    } else if (options_.type == KeyType::ip) {
      take_clean_numbers<clean::scan_ipv4>();
    } else {
      take_clean_numbers<clean::scan_hex>();
    }
  }

  template <auto scan>
  void take_clean_numbers() {
    take_while_clean<Form::number>([](const char* at, const char*, KeyRecord& record) {
      record.bytes = {};
      return scan(at, record.number);
    });
  }

  /// The fast path: takes lines for as long as `scan` reads each to its end.
  template <Form form, typename Scan>
  void take_while_clean(const Scan& scan) {
    const char* const begin = input_.text().data();
    const char* const end = begin + input_.text().size();
    const char* at = begin;
    KeyRecord* const first = records_.data() + count_;
    KeyRecord* const last = records_.data() + batch_size;
    KeyRecord* record = first;
    for (std::uint64_t line_number = input_.line_number(); record != last; ++record) {
      record->line_number = line_number++;
      const std::size_t size = scan(at, end, *record);
      if (size == 0) break;
      record->line = {at, size};
      record->form = form;
      if (form == Form::bytes) record->number = 0;
      if (at[size] == '\n') {
        at += size + 1;
      } else if (at[size] == '\r') {
        at += size + (at[size + 1] == '\n' ? 2 : 1);
      } else {
        break;
      }
    }
    const auto taken = static_cast<std::size_t>(record - first);
    input_.drop(static_cast<std::size_t>(at - begin), taken);
    count_ += taken;
    keys_ += taken;
  }

  /// Takes one line or row of any form. Returns false if the buffer holds no whole one.
  bool take_line() {
    line_ = input_.first_line();
    if (!is_whole(line_, false)) return false;
    std::uint64_t lines = 1;
    if (is_comment(line_, options_, layout_.delimiter)) {
      take_comment();
    } else if (has_columns()) {
      split_row(input_.text(), layout_.delimiter, row_);
      if (!is_whole(row_.text, row_.unclosed)) return false;
      if (row_.unclosed) refuse("a quote opens in this row and never closes");
      if (row_.text.size() > line_.size()) lines += count_line_breaks(row_.text);
      line_ = row_.text;
      take_row();
    } else if (is_text()) {
      take_text({line_, false});
    } else {
      take_bare_line();
    }
    input_.drop_line(line_.size(), lines);
    return true;
  }

  [[nodiscard]] bool is_whole(std::string_view line, bool in_quotes) const {
    check_length(line.size(), in_quotes);
    return line.size() < input_.text().size() || (input_.ended() && !line.empty());
  }

  void check_length(std::size_t size, bool in_quotes) const {
    if (size <= longest_line) return;
    fail(ErrorCode::too_large, where(), "this line is longer than the limit of 1 MiB",
         in_quotes ? "; is a closing quote missing?" : "; a key file has one key on each line");
  }

  void take_comment() {
    if (is_text()) return;
    if (layout_.column > 0 && !options_.queries) {
      split_row(line_, layout_.delimiter, row_);
      if (layout_.column < row_.cells.size() && layout_.delimiter != ' ' &&
          spells_key(options_.type, row_.cells[layout_.column].text)) {
        remarks_.count(Oddity::commented_key, input_.line_number(), line_);
      }
    }
    pass_over();
  }

  void take_bare_line() {
    std::size_t size = 0;
    while (size < line_.size() && line_[size] != '#' && line_[size] != ';') ++size;
    // A spreadsheet ends each line with the commas of its empty columns.
    std::string_view text = trim(line_.substr(0, size));
    while (text.ends_with(',')) text = trim(text.substr(0, text.size() - 1));
    if (text.empty()) return pass_over();
    const std::size_t before = count_;
    take_number(text);
    const std::string_view comment = line_.substr(size);
    if (count_ > before && !options_.queries && comment.starts_with(';') &&
        text.end() == comment.begin() && comment.find_first_not_of("; ") != comment.npos) {
      remarks_.count(Oddity::semicolon, input_.line_number(), line_);
    }
  }

  void take_row() {
    std::size_t filled = row_.cells.size();
    while (filled > 0 && row_.cells[filled - 1].text.empty()) --filled;
    if (filled == 0) return pass_over();
    const bool named = layout_.header_cells > 0;
    // The one word of a one-column header may well be a text key too.
    if (named && (!is_text() || layout_.header_cells > 1) && trim(line_) == trimmed_header_) {
      return remarks_.count(Oddity::repeated_header, input_.line_number(), line_);
    }
    // Logs, and most files with tabs, follow no rule for quotes.
    const bool has_rules = layout_.delimiter != ' ' && layout_.delimiter != no_delimiter;
    if (has_rules && (!options_.queries || options_.strict)) {
      if (row_.stray_quote && layout_.delimiter != '\t') {
        refuse("text follows a closing quote; a quote inside a quoted cell must be doubled");
      }
      if (named && filled > layout_.header_cells) {
        refuse(concat("this row has ", filled, " cells but the header has ", layout_.header_cells,
                      "; a cell that holds the delimiter must be in quotes"));
      }
    }
    if (layout_.column >= row_.cells.size()) return take_short_row();
    Cell cell = row_.cells[layout_.column];
    if (take_clean_cell(cell.text)) return;
    if (!is_text()) cell.text = trim(cell.text.substr(0, cell.text.find(" #")));
    if (cell.text.empty()) {
      remarks_.count(Oddity::empty_cell, input_.line_number(), line_);
      pass_over();
    } else if (is_text()) {
      take_text(cell);
    } else if (cell.escaped) {
      take_number(cell.unescaped());
    } else {
      take_number(cell.text);
    }
  }

  bool take_clean_cell(std::string_view cell) {
    if (is_text() || cell.empty()) return false;
    const auto scan = options_.type == KeyType::integer ? clean::scan_integer
                      : options_.type == KeyType::ip    ? clean::scan_ipv4
                                                        : clean::scan_hex;
    Uint128 number = 0;
    if (scan(&cell.front(), number) != cell.size()) return false;
    add_key(Form::number).number = number;
    return true;
  }

  void take_short_row() {
    if (options_.strict || (!options_.queries && first_refusal_.empty())) {
      const std::string cause =
          concat("there is no column ", layout_.column + 1, " in ", quote(line_),
                 " when it is split at ", delimiter_name(layout_.delimiter));
      if (options_.queries) refuse(cause);
      first_refusal_ = where() + cause;
    }
    if (!options_.queries && !in_body_ && remarks_.titles() < most_titles) {
      return remarks_.add_title(line_);
    }
    remarks_.count(Oddity::short_row, input_.line_number(), line_);
    pass_over();
  }

  void take_text(const Cell& cell) {
    if (cell.escaped || options_.fold) {
      std::string key = cell.escaped ? cell.unescaped() : std::string();
      if (options_.fold) key = fold_text(cell.escaped ? key : cell.text);
      if (key.empty()) return pass_over();
      add_stored_key(key);
      if (inspects_) remarks_.inspect(key, input_.line_number());
    } else {
      if (cell.text.empty()) return pass_over();
      add_key(Form::bytes).bytes = cell.text;
      if (inspects_) remarks_.inspect(cell.text, input_.line_number());
    }
  }

  void take_number(std::string_view text) {
    const std::string_view bare = unwrap(text);
    if (bare.empty()) return pass_over();
    AddressRange range;
    Cause cause = nullptr;
    if (options_.type == KeyType::integer) {
      cause = parse_integer(bare, thousands_mark_, range.first);
      // Quotes show that the groups are one cell.
      if (cause == nullptr && !has_columns() && bare == text) {
        check_groups(bare, low_word(range.first));
      }
    } else if (options_.type == KeyType::hex) {
      cause = parse_hex(bare, range.first, wide_);
      if (cause == nullptr && !wide_.empty()) return add_stored_key(wide_);
    } else {
      cause = parse_range(bare, range);
      if (cause == nullptr && range.first != range.last) {
        if (options_.queries) return take_bad_key(text, not_one_address);
        KeyRecord& record = add_key(Form::range);
        record.number = range.first;
        record.last = range.last;
        return;
      }
      range.first ^= Key::ipv4_mapped_prefix;
    }
    if (cause != nullptr) return take_bad_key(text, cause);
    add_key(Form::number).number = range.first;
  }

  /// "100,200" may be one number or two columns.
  void check_groups(std::string_view text, std::uint64_t value) {
    const Grouping grouping = column_like_grouping(text);
    if (grouping.groups < 2) return;
    for (const auto& [title, shape] : split_titles_) {
      if (shape != grouping) continue;
      refuse(concat(quote(text), " may be one number, or ", grouping.groups, " columns under ",
                    quote(title), "; choose one with `column`, or remove that title line"));
    }
    remarks_.count_grouped(grouping, text, value);
  }

  void take_title() {
    remarks_.add_title(line_);
    for (const char mark : {',', ' '}) {
      split_row(line_, mark, row_);
      while (!row_.cells.empty() && row_.cells.back().text.empty()) row_.cells.pop_back();
      split_titles_.emplace_back(line_, Grouping{mark, row_.cells.size()});
    }
  }

  void take_bad_key(std::string_view text, Cause cause) {
    if (options_.queries && !options_.strict) {
      remarks_.count(Oddity::not_a_key, input_.line_number(), text, cause);
      return pass_over();
    }
    std::string message = describe_bad_key(options_.type, text, cause);
    if (!has_columns() && text.find_first_of(",\t| ") != text.npos) {
      message += "; if the file has columns, choose one with `column`";
    }
    if (options_.queries || in_body_ || starts_like_key(options_.type, unwrap(text))) {
      refuse(message);
    }
    if (first_refusal_.empty()) {
      first_refusal_ = concat(where(), message, "; no key was found in the lines after it");
    }
    if (remarks_.titles() == most_titles) throw Error(ErrorCode::bad_key, first_refusal_);
    take_title();
  }

  /// For a line that holds no key and is no error.
  void pass_over() {
    if (options_.queries) add_record(Form::invalid);
  }

  KeyRecord& add_record(Form form) {
    KeyRecord& record = records_[count_++];
    record = {.bytes = {}, .line = line_, .line_number = input_.line_number(), .form = form};
    return record;
  }

  KeyRecord& add_key(Form form) {
    if (keys_++ == 0) remarks_.report_titles();
    in_body_ = true;
    return add_record(form);
  }

  void add_stored_key(std::string_view bytes) {
    add_key(Form::bytes);
    in_arena_.push_back({count_ - 1, arena_.size(), bytes.size()});
    arena_ += bytes;
  }

  [[nodiscard]] std::string where() const { return concat(name_, ':', input_.line_number(), ": "); }
  [[noreturn]] void refuse(const std::string& cause) const {
    fail(ErrorCode::bad_key, where(), cause);
  }

  const std::string name_;
  const ReadOptions options_;
  const bool inspects_ = options_.notice && !options_.queries;
  LineBuffer input_;
  Remarks remarks_{name_, options_};
  Layout layout_;
  /// Every row is compared with it.
  std::string_view trimmed_header_;

  bool started_ = false;
  bool closed_ = false;
  std::uint64_t keys_ = 0;
  /// A key or the header has been read, so no more titles can come.
  bool in_body_ = false;
  char thousands_mark_ = '\0';
  /// The skipped titles, with the cells that each has between commas and between spaces.
  std::vector<std::pair<std::string, Grouping>> split_titles_;
  /// The error that the first skipped line becomes if the file turns out to have no key.
  std::string first_refusal_;
  std::exception_ptr failure_;

  std::string_view line_;
  Row row_;
  std::string wide_;

  std::vector<KeyRecord> records_ = std::vector<KeyRecord>(batch_size);
  std::size_t count_ = 0;
  std::string arena_;
  std::vector<Stored> in_arena_;
};

KeyReader::KeyReader(const std::string& path, ReadOptions options)
    : state_(std::make_unique<State>(open_source(path, display_name(path)), display_name(path),
                                     std::move(options))) {}

KeyReader::KeyReader(std::string_view content, std::string name, ReadOptions options)
    : state_(std::make_unique<State>(memory_source(content), std::move(name), std::move(options))) {
}

KeyReader::KeyReader(KeyReader&&) noexcept = default;
KeyReader& KeyReader::operator=(KeyReader&&) noexcept = default;
KeyReader::~KeyReader() = default;

std::span<const KeyRecord> KeyReader::next() { return state_->next(); }
std::string_view KeyReader::header() const noexcept { return state_->header(); }
double KeyReader::fraction_read() const noexcept { return state_->fraction_read(); }

}  // namespace bitprobe
