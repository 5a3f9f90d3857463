#pragma once

#include <cstddef>
#include <string>

#include "reader/rows.hpp"

namespace bitprobe {

/// Notices when the addresses in a column seem to start ranges, which the cells after them end.
class RangeHints {
 public:
  /// Only the first few hundred rows are looked at.
  [[nodiscard]] bool wants_rows() const { return rows_ < 256; }

  /// The address in the column with the index `column` has been read as one key.
  void add(const Row& row, std::size_t column);

  /// Empty if the rows look like single addresses.
  [[nodiscard]] std::string advice() const;

 private:
  std::size_t rows_ = 0;
  /// The rows whose next cell could be a last address, a count, or a prefix length or netmask.
  std::size_t lasts_ = 0;
  std::size_t counts_ = 0;
  std::size_t prefixes_ = 0;
  bool has_span_ = false;
  /// That cell's column, from 1.
  std::size_t next_ = 0;
};

}  // namespace bitprobe
