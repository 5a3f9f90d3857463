#pragma once

#include <bitprobe/base/uint128.hpp>

#include <cstdint>

namespace bitprobe {

/// 2^64 divided by the golden ratio, made odd.
inline constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15;

/// The multipliers of SplitMix64 (Steele, Lea and Flood, 2014).
inline constexpr std::uint64_t first_multiplier = 0xbf58476d1ce4e5b9;
inline constexpr std::uint64_t second_multiplier = 0x94d049bb133111eb;

/// Output `index` of SplitMix64 from the state `seed`.
[[nodiscard]] constexpr std::uint64_t split_mix(std::uint64_t seed, std::uint64_t index) noexcept {
  std::uint64_t x = seed + (index + 1) * golden_step;
  x = (x ^ x >> 30) * first_multiplier;
  x = (x ^ x >> 27) * second_multiplier;
  return x ^ x >> 31;
}

/// The inverse of an odd word. Newton's iteration doubles the correct low bits each time, from 3.
template <typename Word>
[[nodiscard]] constexpr Word reciprocal(Word odd) noexcept {
  Word inverse = odd;
  for (int step = 0; step < 6; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

/// A salted bijection of the numbers below 2^bits that spreads structured keys evenly.
/// `Word` is std::uint64_t or Uint128. Nothing is proved about it, and no guarantee rests on it.
template <typename Word>
struct Mixer {
  static constexpr unsigned word_bits = sizeof(Word) * 8;
  static constexpr Word first = static_cast<Word>(make_uint128(golden_step, first_multiplier));
  static constexpr Word second = static_cast<Word>(make_uint128(golden_step, second_multiplier));

  /// Needs 1 <= bits <= word_bits.
  constexpr Mixer(unsigned bits, std::uint64_t any_salt) noexcept
      : mask(~Word{0} >> (word_bits - bits)), salt(any_salt & mask), shift((bits + 1) / 2) {}

  [[nodiscard]] constexpr Word operator()(Word key) const noexcept {
    return xorshift(xorshift(xorshift(key ^ salt) * first & mask) * second & mask);
  }

  [[nodiscard]] constexpr Word invert(Word mixed) const noexcept {
    constexpr Word undo_first = reciprocal(first);
    constexpr Word undo_second = reciprocal(second);
    return xorshift(xorshift(xorshift(mixed) * undo_second & mask) * undo_first & mask) ^ salt;
  }

  Word mask;
  Word salt;
  unsigned shift;

 private:
  /// Its own inverse, because the shift is at least half of the width.
  [[nodiscard]] constexpr Word xorshift(Word x) const noexcept { return x ^ x >> shift; }
};

}  // namespace bitprobe
