#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace bitprobe::test {

/// Calls `visit(key, hits)` for every polynomial below 2^bits, with its exact count of set cells.
/// It shares no code with the decoders.
///
/// `rows[y]` lists the set cells of row y. `constant_at(high, y)(cell)` is the constant term with
/// which the polynomial whose other digits spell `high` passes through that cell.
template <typename ConstantAt, typename Visit>
void scan_polynomials(const std::vector<std::vector<std::uint32_t>>& rows, std::uint64_t width,
                      unsigned bits, const ConstantAt& constant_at, const Visit& visit) {
  std::vector<std::uint16_t> hits(width);
  for (std::uint64_t high = 0; high * width >> bits == 0; ++high) {
    std::ranges::fill(hits, 0);
    for (std::uint64_t y = 0; y < rows.size(); ++y) {
      const auto constant = constant_at(high, y);
      for (const std::uint32_t cell : rows[y]) ++hits[constant(cell)];
    }
    const std::uint64_t count = std::min(width, (std::uint64_t{1} << bits) - high * width);
    for (std::uint64_t low = 0; low < count; ++low) visit(high * width + low, hits[low]);
  }
}

}  // namespace bitprobe::test
