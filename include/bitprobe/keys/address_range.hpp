#pragma once

#include <bitprobe/base/uint128.hpp>

#include <compare>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The addresses from `first` to `last`, both included. These are IPv6 addresses, with IPv4 at
/// ::ffff:0:0/96, and not the numbers of Key::number().
struct AddressRange {
  Uint128 first = 0;
  Uint128 last = 0;

  /// Reads an address, a CIDR block or `first-last`. Throws Error (bad_key) with the cause.
  [[nodiscard]] static AddressRange parse(std::string_view spelling);

  friend auto operator<=>(const AddressRange&, const AddressRange&) = default;
};

/// Sorts the ranges, and joins those that overlap or touch.
void merge_ranges(std::vector<AddressRange>& ranges);

/// The fewest CIDR blocks that make up `range`, in order, such as "10.0.0.0/8" or "192.0.2.1/32".
[[nodiscard]] std::vector<std::string> cidr_blocks(const AddressRange& range);

}  // namespace bitprobe
#pragma GCC visibility pop
