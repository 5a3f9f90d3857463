#pragma once

#include <bitprobe/keys/reader.hpp>

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/errors.hpp"

namespace bitprobe::test {

using Lines = std::vector<std::string>;

struct Result {
  /// A line that is no key is given as "!" and the line, and a further key of a line after "+".
  Lines keys;
  std::string notices;
  std::uint64_t last_line = 0;

  [[nodiscard]] bool said(std::string_view words) const {
    return notices.find(words) != words.npos;
  }
};

inline ReadOptions as(KeyType type, const char* column = "", bool queries = false) {
  ReadOptions options;
  options.type = type;
  options.column = column;
  options.queries = queries;
  return options;
}

inline std::string spell(const KeyRecord& record, KeyType type) {
  using Form = KeyRecord::Form;
  if (record.form == Form::invalid) return std::string(1, '!').append(record.line);
  if (record.form == Form::range) {
    std::string blocks;
    for (const std::string& block : cidr_blocks({record.number, record.last}))
      blocks += (blocks.empty() ? "" : " ") + block;
    return blocks;
  }
  if (record.form == Form::number) return Key::from_number(type, record.number).to_string();
  return Key::from_bytes(type, record.bytes).to_string();
}

inline Result read(std::string_view content, ReadOptions options) {
  Result result;
  options.notice = [&](std::string_view notice) { result.notices.append(notice) += '\n'; };
  KeyReader reader(content, "keys", options);
  for (auto records = reader.next(); !records.empty(); records = reader.next()) {
    for (const KeyRecord& record : records) {
      result.keys.push_back((record.continues ? "+" : "") + spell(record, options.type));
    }
    result.last_line = records.back().line_number;
  }
  return result;
}

inline ::testing::AssertionResult refused(std::string_view content, const ReadOptions& options,
                                          std::string_view words,
                                          ErrorCode code = ErrorCode::bad_key) {
  return test::refuses(code, words, [&] { return read(content, options); });
}

}  // namespace bitprobe::test
