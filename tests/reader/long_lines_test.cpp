// Lines of 1 MiB. Each test takes moments if parsing is linear, and hours if it is quadratic.

#include <bitprobe/keys/reader.hpp>

#include <gtest/gtest.h>

#include <string>

#include "support/errors.hpp"

namespace bitprobe {
namespace {

using namespace std::string_literals;

std::string repeated(std::string_view unit, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += unit;
  return text;
}

/// Copies of `unit` that leave a few bytes of the longest line.
std::string filled(std::string_view unit) {
  return repeated(unit, (longest_line - 16) / unit.size());
}

struct Counts {
  std::size_t records = 0;
  std::size_t invalid = 0;
  std::string last_line;
};

Counts count(std::string_view content, KeyType type, const char* column, bool queries) {
  ReadOptions options;
  options.type = type;
  options.column = column;
  options.queries = queries;
  options.notice = [](std::string_view) {};
  KeyReader reader(content, "keys", options);
  Counts counts;
  for (auto records = reader.next(); !records.empty(); records = reader.next()) {
    counts.records += records.size();
    for (const KeyRecord& record : records) {
      if (record.form == KeyRecord::Form::invalid) ++counts.invalid;
    }
    counts.last_line = records.back().line;
  }
  return counts;
}

TEST(LongLines, GroupsOfThreeDigitsAreTooLargeANumber) {
  for (const std::string separator : {" ", "\u00a0", "\u2019", "\u202f", ",", ".", "'", "_"}) {
    const std::string line = "123" + filled(separator + "456");
    EXPECT_TRUE(test::refuses(ErrorCode::bad_key, "above 2^64",
                              [&] { return Key::parse(KeyType::integer, line); }));
    const std::string lines = repeated(line + '\n', 4);
    EXPECT_EQ(count(lines, KeyType::integer, "", true).invalid, 4U);
    // Text is tried as a number, for the notice that suggests another type.
    EXPECT_EQ(count(lines, KeyType::text, "", false).records, 4U);
  }
}

TEST(LongLines, ARepeatedPieceIsOneQuestionOfEveryTypeWithOrWithoutColumns) {
  for (const char* unit : {"0",  "123 ", "1,", "1.",     "ab:", "abcd.",        "1-",      "1/",
                           "::", "%",    " ",  "\u00a0", ", ",  "\"\"",         "\"a\"b ", "'",
                           "+",  "#",    ";",  "\t",     "a ",  "e\u0301\u0323"}) {
    const std::string content = "7" + filled(unit) + "\nlast\n";
    for (const KeyType type : {KeyType::text, KeyType::integer, KeyType::hex, KeyType::ip,
                               KeyType::signed_integer, KeyType::domain}) {
      for (const char* column : {"", "2"}) {
        const Counts counts = count(content, type, column, true);
        EXPECT_EQ(counts.records, 2U) << unit;
        EXPECT_EQ(counts.last_line, "last") << unit;
      }
    }
  }
}

TEST(LongLines, ATitleIsSkipped) {
  for (const char* unit : {"x ", "x,", "\"x\"y ", "- "}) {
    const Counts counts = count("Title" + filled(unit) + "\n5\n", KeyType::integer, "", false);
    EXPECT_EQ(counts.records, 1U) << unit;
  }
}

TEST(LongLines, AHeadersPaddingIsNotScannedForEveryRow) {
  constexpr std::size_t rows = 4'000'000;
  const std::string content = "id,name" + filled(" ") + '\n' + repeated("5,x\n", rows);
  EXPECT_EQ(count(content, KeyType::integer, "id", false).records, rows);
}

TEST(LongLines, ALineMayArriveAByteAtATime) {
  // The output of `printf 0 | gzip -n`, and the same of a line feed. Each member is one read.
  const std::string start = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03"s;
  const std::string zero = start + "\x33\x00\x00\x21\xdf\xdb\xf4\x01\x00\x00\x00"s;
  const std::string ending = start + "\xe3\x02\x00\x93\x06\xd7\x32\x01\x00\x00\x00"s;
  const Counts counts = count(repeated(zero, longest_line) + ending, KeyType::text, "", false);
  EXPECT_EQ(counts.records, 1U);
  EXPECT_TRUE(counts.last_line == std::string(longest_line, '0'));
}

}  // namespace
}  // namespace bitprobe
