#include "reader/range_hints.hpp"

#include "base/fail.hpp"
#include "keys/spelling.hpp"

namespace bitprobe {

void RangeHints::add(const Row& row, std::size_t column) {
  const std::string_view first = unwrap(row.cell(column));
  AddressRange range;
  if (parse_range(first, range) != nullptr) return;
  ++rows_;
  if (range.first != range.last) return;
  const bool dash = row.cell(column + 1) == "-" || row.cell(column + 1) == "\u2013";
  const std::size_t index = column + (dash ? 2 : 1);
  const std::string_view next = unwrap(row.cell(index));
  const bool ipv4 = is_ipv4(range.first);
  bool host_bits = false;
  if (ipv4 && parse_range(concat(first, '/', next), range, &host_bits) == nullptr && !host_bits &&
      range.first != range.last) {
    ++prefixes_;
  } else if (parse_ends(first, next, range) == nullptr) {
    ++lasts_;
    has_span_ = has_span_ || range.first != range.last;
  } else if (parse_counted(first, next, range, &host_bits) == nullptr && range.first % 4 == 0 &&
             range.last % 4 == 3 && (ipv4 || !host_bits)) {
    // A block starts and ends on round numbers, as an address with its hits or its port seldom
    // does.
    ++counts_;
  } else {
    return;
  }
  next_ = index + 1;
}

std::string RangeHints::advice() const {
  const std::string start =
      concat("each row is read as one address, but column ", next_, " looks like ");
  const auto is_most = [&](std::size_t count) { return count > 0 && 4 * count >= 3 * rows_; };
  if (has_span_ && lasts_ == rows_) {
    return concat(start, "the end of a range; `last_column=", next_, "` reads the ranges");
  }
  if (counts_ > 0 && is_most(counts_ + prefixes_)) {
    return concat(start, "a count of addresses; `count_column=", next_, "` reads the ranges");
  }
  if (!is_most(prefixes_)) return "";
  return start + "a prefix length or a netmask; to read the blocks, join the two with a '/'";
}

}  // namespace bitprobe
