#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace bitprobe {

inline constexpr std::uint32_t no_owner = ~std::uint32_t{0};

/// Gives each member all but `spare` of the cells that it claims, and no cell to two. `spare` is at
/// least 1. `claims` has `rows` distinct cells below `cells` for each member in turn. Returns each
/// cell's owner, or nothing if it gives up, which it does in linear time.
[[nodiscard]] std::optional<std::vector<std::uint32_t>> match_cells(
    std::span<const std::uint32_t> claims, std::size_t rows, std::size_t spare, std::size_t cells);

}  // namespace bitprobe
