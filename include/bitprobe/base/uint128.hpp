#pragma once

#include <cstdint>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The unsigned 128-bit integer of GCC and Clang.
__extension__ using Uint128 = unsigned __int128;

[[nodiscard]] constexpr Uint128 make_uint128(std::uint64_t high, std::uint64_t low) noexcept {
  return Uint128{high} << 64 | low;
}

[[nodiscard]] constexpr std::uint64_t high_word(Uint128 value) noexcept {
  return static_cast<std::uint64_t>(value >> 64);
}

[[nodiscard]] constexpr std::uint64_t low_word(Uint128 value) noexcept {
  return static_cast<std::uint64_t>(value);
}

/// floor(word * range / 2^64): maps a uniform word to a nearly uniform value below `range`.
[[nodiscard]] constexpr std::uint64_t scale(std::uint64_t word, std::uint64_t range) noexcept {
  return high_word(Uint128{word} * range);
}

}  // namespace bitprobe
#pragma GCC visibility pop
