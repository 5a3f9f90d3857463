#pragma once

#include <cstddef>
#include <cstdint>

#include "bits/mixer.hpp"
#include "probing/key_numbers.hpp"

namespace bitprobe {

/// The functions of a table of bytes, which point into its fields. In each row a key has a
/// position and a mark, from independent functions, since the bound needs that.
class ByteRows {
 public:
  /// A mark is from 1 to this. Zero is an empty byte.
  static constexpr std::uint64_t marks = 255;

  [[nodiscard]] static std::size_t row_bytes(const Universe& universe) {
    return word_hash_bytes(universe) + (hashed_bits(universe) > 64 ? 40 : 24);
  }

  /// All of them are random.
  [[nodiscard]] static std::size_t field_bytes(const Universe& universe, std::uint64_t degree) {
    return KeyNumbers::field_bytes + 8 + degree * row_bytes(universe);
  }

  ByteRows(const Universe& universe, std::uint64_t degree, FieldReader& fields)
      : numbers_(universe, fields),
        salt_(fields.get<std::uint64_t>()),
        row_bytes_(row_bytes(universe)),
        mark_offset_(word_hash_bytes(universe)),
        functions_(fields.get_bytes(degree * row_bytes_).data()) {}

  [[nodiscard]] const KeyNumbers& numbers() const noexcept { return numbers_; }

  /// A bijection, which the other functions are applied to. Linear functions alone would carry a
  /// pattern in the keys into the matching.
  [[nodiscard]] std::uint64_t mixed(std::uint64_t word) const noexcept {
    word ^= salt_;
    word = (word ^ word >> 32) * first_multiplier;
    return word ^ word >> 32;
  }

  [[nodiscard]] Uint128 mixed(Uint128 number) const noexcept {
    const std::uint64_t high = high_word(number);
    return make_uint128(high, mixed(low_word(number) + (high ^ high >> 32) * second_multiplier));
  }

  [[nodiscard]] static std::size_t bucket(Uint128 mixed, std::size_t buckets) noexcept {
    return scale(low_word(mixed), buckets);
  }

  template <typename Number>
  [[nodiscard]] std::uint64_t position(Number mixed, std::uint64_t row, std::uint64_t width) const {
    return scale(word_hash(functions_ + row * row_bytes_, mixed), width);
  }

  /// Pair-multiply-shift on halves of words, which is strongly universal to 32 bits (Thorup, 2015).
  [[nodiscard]] std::uint8_t mark(Uint128 mixed, std::uint64_t row) const {
    const std::byte* function = functions_ + row * row_bytes_ + mark_offset_;
    const auto pair = [&](std::size_t at, std::uint64_t word) {
      return (load<std::uint64_t>(function + at) + (word >> 32)) *
             (load<std::uint64_t>(function + at + 8) + (word & 0xffffffff));
    };
    std::uint64_t sum = load<std::uint64_t>(function) + pair(8, low_word(mixed));
    if (mark_offset_ > 32) sum += pair(24, high_word(mixed));
    return static_cast<std::uint8_t>(1 + ((sum >> 32) * marks >> 32));
  }

 private:
  KeyNumbers numbers_;
  std::uint64_t salt_;
  std::size_t row_bytes_;
  std::size_t mark_offset_;
  const std::byte* functions_;
};

}  // namespace bitprobe
