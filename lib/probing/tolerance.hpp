#pragma once

#include <cstdint>

namespace bitprobe {

/// How many of a key's `degree` cells may be wrong: the largest t with t / degree <= error.
/// The division is that of doubles, so an error of 1/3 allows 4 of 12.
[[nodiscard]] std::uint64_t tolerance(double error, std::uint64_t degree) noexcept;

}  // namespace bitprobe
