#pragma once

#include <cstdint>

#include "bits/packed.hpp"

namespace bitprobe {

/// Rows that say no for every key, and so take one bit each, after the stored rows. They spend the
/// error that a member is allowed on lowering a non-member's share of ones.
struct ZeroRows {
  /// The rows before them, and the cells of those.
  std::uint64_t stored_rows;
  std::uint64_t stored_cells;

  /// All ones for a stored row. A branch on a random row could not be predicted.
  [[nodiscard]] std::uint64_t mask_of(std::uint64_t row) const noexcept {
    return 0 - ((row - stored_rows) >> 63);
  }

  /// `stored_cell` for a stored row, and otherwise the row's own bit.
  [[nodiscard]] std::uint64_t cell(std::uint64_t row, std::uint64_t stored_cell) const noexcept {
    const std::uint64_t own = stored_cells + row - stored_rows;
    return own ^ ((own ^ stored_cell) & mask_of(row));
  }

  [[nodiscard]] std::uint64_t section_bytes(std::uint64_t degree) const noexcept {
    return bytes_for_bits(stored_cells + degree - stored_rows);
  }
};

}  // namespace bitprobe
