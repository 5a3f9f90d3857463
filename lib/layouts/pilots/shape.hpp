#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"
#include "table/layout.hpp"

namespace bitprobe {

/// The layout `pilots`: a perfect hash in the manner of Pibiri and Trani (2021), whose slots hold
/// only the bits of a head that their place does not imply.
///
/// A head is `part | position | remainder`. The remainder picks a bucket of the part, and with that
/// bucket's pilot it gives an angle. The positions, spaced evenly around the part's slots, are
/// turned by that angle, and the head's slot holds its remainder. Two positions never meet, so slot
/// and remainder give back the head.
///
/// A pilot has 16 bits. Its top 7 choose a hash of the remainder, and each step of the rest turns
/// the bucket by one slot, so the builder tries 512 pilots with one vector operation per key. So
/// many pilots fill all but a thousandth of the slots.
struct PilotShape {
  static constexpr unsigned position_bits = 15;
  static constexpr std::uint64_t positions = std::uint64_t{1} << position_bits;
  /// The pilots that share one hash.
  static constexpr std::uint64_t shifts = 512;
  /// Slots beyond the positions leave values that mark a slot as empty: those of no head.
  static constexpr std::uint64_t least_slots = positions + 64;
  static constexpr std::uint64_t most_slots = positions * 9 / 4;
  /// A narrower remainder cannot spread keys over a part's buckets.
  static constexpr unsigned least_remainder_bits = 16;

  static constexpr std::uint64_t curve_slope = std::uint64_t{3} << 36;
  static constexpr std::uint64_t curve_end = (std::uint64_t{1} << 60) + (curve_slope << 20);

  /// The hashes of the remainder are products with these.
  static constexpr std::array<std::uint64_t, 128> multipliers = [] {
    std::array<std::uint64_t, 128> words{};
    for (std::uint64_t i = 0; i < words.size(); ++i) words[i] = split_mix(0, i) | 1;
    return words;
  }();

  enum Section : std::size_t { directory, pilots, remainders };

  /// An entry of the directory. Parts have a multiple of 8 slots, so each starts on a byte.
  struct Part {
    std::uint64_t first_slot;
    std::uint64_t slots;
    /// The angle of one slot: 2^64 / slots, rounded up.
    std::uint64_t step;
  };

  /// The stored fields.
  struct Fields {
    /// At least 1, which keeps every shift below 64.
    std::uint32_t part_bits = 0;
    /// Scales the curve of bucket() to a part's buckets.
    std::uint32_t curve_scale = 0;
    std::uint64_t slots = 0;
  };

  PilotShape(unsigned head_bits, const Fields& stored)
      : fields(stored),
        remainder_bits(head_bits - stored.part_bits - position_bits),
        curve_scale(stored.curve_scale),
        buckets(scale(curve_end, curve_scale) + 1) {}

  [[nodiscard]] std::uint64_t parts() const noexcept {
    return std::uint64_t{1} << fields.part_bits;
  }

  [[nodiscard]] std::uint64_t part(std::uint64_t head) const noexcept {
    return head >> (remainder_bits + position_bits);
  }
  [[nodiscard]] std::uint64_t remainder(std::uint64_t head) const noexcept {
    return head & low_mask(remainder_bits);
  }
  /// The remainder in the top bits of a word.
  [[nodiscard]] std::uint64_t fraction(std::uint64_t head) const noexcept {
    return head << (64 - remainder_bits);
  }

  /// A convex curve over the remainder's top 20 bits. It makes some buckets large, for an empty
  /// part, and many small, for a full one (Hermann et al., 2024).
  [[nodiscard]] std::uint64_t bucket(std::uint64_t head) const noexcept {
    const std::uint64_t x = fraction(head) >> 44;
    return scale(x * (x * x + slope), curve_scale);
  }

  /// Within the part.
  [[nodiscard]] std::uint64_t slot(std::uint64_t head, std::uint64_t pilot,
                                   const Part& part) const noexcept {
    return scale(angle(head, pilot, part), part.slots);
  }

  /// The position and remainder of the head that has this remainder and slot, if one has.
  [[nodiscard]] std::optional<std::uint64_t> head_in(std::uint64_t place, std::uint64_t remainder,
                                                     const std::byte* part_pilots,
                                                     const Part& part) const noexcept {
    const auto pilot = load<std::uint16_t>(part_pilots + 2 * bucket(remainder));
    const std::uint64_t last_angle = low_word(make_uint128(place, ~std::uint64_t{0}) / part.slots);
    const std::uint64_t position =
        (last_angle - angle(remainder, pilot, part)) >> (64 - position_bits);
    const std::uint64_t head = position * (low_mask(remainder_bits) + 1) + remainder;
    return slot(head, pilot, part) == place ? std::optional(head) : std::nullopt;
  }

  [[nodiscard]] std::array<std::uint64_t, 3> sections() const noexcept {
    return {parts() * sizeof(Part), parts() * buckets * 2, fields.slots / 8 * remainder_bits};
  }

  [[nodiscard]] Details details() const {
    return {{"parts", parts()},
            {"buckets", parts() * buckets},
            {"slots", fields.slots},
            {"remainder_bits", std::uint64_t{remainder_bits}}};
  }

  Fields fields;
  unsigned remainder_bits;
  std::uint64_t curve_scale;
  std::uint64_t slope = curve_slope;
  /// Of each part.
  std::uint64_t buckets;

 private:
  /// A fraction of a turn, in 64 bits.
  [[nodiscard]] std::uint64_t angle(std::uint64_t head, std::uint64_t pilot,
                                    const Part& part) const noexcept {
    return (head << (64 - position_bits - remainder_bits)) +
           fraction(head) * multipliers[pilot / shifts] + pilot * part.step;
  }
};

[[nodiscard]] std::unique_ptr<const View> open_pilots(const StoredTable& table);

}  // namespace bitprobe
