// The first two bytes of an input choose the options, and the rest is a key file. Besides the
// sanitizers' findings, it is a failure if a key does not survive printing and parsing, or if the
// reader's fast path and Key::parse() disagree.

#include <bitprobe/base/error.hpp>
#include <bitprobe/keys/reader.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>

namespace bitprobe {
namespace {

void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "not true: %s\n", claim);
  std::abort();
}

ReadOptions options_from(unsigned bits, unsigned more) {
  constexpr std::array columns = {"", "1", "2", "key"};
  ReadOptions options;
  options.type = static_cast<KeyType>(((bits & 3) + (more & 4)) % 6);
  options.column = (more & 128) != 0 ? "a[].key" : columns[bits >> 2 & 3];
  options.queries = (bits & 16) != 0;
  options.fold = options.strict = (bits & 32) != 0;
  options.comments = (bits & 64) != 0;
  options.delimiter = (bits & 128) == 0 ? '\0' : options.comments ? ' ' : ',';
  options.skip_bad = (more & 8) != 0 && !options.strict;
  options.no_quotes = (more & 16) != 0;
  if (options.type == KeyType::ip) {
    options.anywhere = options.queries && (more & 32) != 0;
    if (!options.column.empty() && (more & 1) != 0) {
      ((more & 2) != 0 ? options.last_column : options.count_column) =
          (more & 64) != 0 ? "note" : "2";
    }
  }
  options.notice = [](std::string_view message) { require(!message.empty(), "a notice has text"); };
  return options;
}

void check_range(const AddressRange& range) {
  require(range.first < range.last, "a range has two addresses");
  std::vector<AddressRange> blocks;
  for (const std::string& block : cidr_blocks(range)) blocks.push_back(AddressRange::parse(block));
  merge_ranges(blocks);
  require(blocks == std::vector{range}, "a range is the union of its blocks");
}

void check_record(const KeyRecord& record, const ReadOptions& options) {
  require(record.line.size() <= longest_line, "a line is within the limit");
  if (record.form == KeyRecord::Form::invalid) {
    require(options.queries, "only queries are invalid");
  } else if (record.form == KeyRecord::Form::range) {
    check_range({record.number, record.last});
  } else if (options.type == KeyType::text) {
    require(!record.bytes.empty(), "a text key has bytes");
    if (options.column.empty()) {
      require(record.bytes == (options.fold ? fold_text(record.line) : record.line),
              "a text key is its line");
    }
  } else {
    const Key key = record.form == KeyRecord::Form::bytes
                        ? Key::from_bytes(options.type, record.bytes)
                        : Key::from_number(options.type, record.number);
    require(Key::parse(options.type, key.to_string()) == key, "a key survives printing");
    const char* plain = options.type == KeyType::ip ? "0123456789." : "0123456789abcdef";
    if (options.column.empty() && !options.anywhere &&
        record.line.find_first_not_of(plain) == record.line.npos) {
      require(Key::parse(options.type, record.line) == key, "both parsers agree");
    }
  }
}

void read_all(std::string_view content, const ReadOptions& options) {
  KeyReader reader(content, "input", options);
  std::uint64_t line_number = 1;
  for (;;) {
    std::span<const KeyRecord> records;
    try {
      records = reader.next();
    } catch (const Error&) {
      return;
    }
    if (records.empty()) return;
    require(!records.front().continues, "a line's keys come in one batch");
    for (const KeyRecord& record : records) {
      // A JSON document may have many values on one line.
      require(
          record.continues ? record.line_number == line_number : record.line_number >= line_number,
          "line numbers never fall");
      line_number = record.line_number;
      check_record(record, options);
    }
  }
}

}  // namespace
}  // namespace bitprobe

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  bitprobe::read_all({reinterpret_cast<const char*>(data) + 2, size - 2},
                     bitprobe::options_from(data[0], data[1]));
  return 0;
}
