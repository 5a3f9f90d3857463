#pragma once

#include <bitprobe/keys/record.hpp>
#include <bitprobe/sets/info.hpp>

#include <span>
#include <string>
#include <utility>

namespace bitprobe::cli {

/// What the user got, in one line.
[[nodiscard]] std::string summary_of(const Info& info);

/// Tells the user, once, of a query that the table's builder may have folded otherwise.
class FoldNotice {
 public:
  explicit FoldNotice(Info table) : table_(std::move(table)) {}

  void check(std::span<const KeyRecord> records);

 private:
  Info table_;
};

/// As aligned lines, or as one JSON object.
void print_info(const Info& info, bool json);
void print_plan(const Plan& plan, bool json);

/// The sizes that Theorem 3 of Ta-Shma (2002) would give.
void print_paper_plan(unsigned key_bits, std::uint64_t keys, double error, bool json);

}  // namespace bitprobe::cli
