#pragma once

#include <bitprobe/keys/record.hpp>
#include <bitprobe/sets/info.hpp>

#include <span>
#include <utility>

namespace bitprobe::cli {

/// Tells the user, once, of a query that may not mean what the table's keys do.
class QueryDoubts {
 public:
  explicit QueryDoubts(Info table) : table_(std::move(table)) {}

  void check(std::span<const KeyRecord> records);

 private:
  void check_folding(std::span<const KeyRecord> records);
  void check_widths(std::span<const KeyRecord> records);

  Info table_;
  bool told_ = false;
};

}  // namespace bitprobe::cli
