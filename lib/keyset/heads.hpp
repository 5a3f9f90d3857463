#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"
#include "keyset/entry.hpp"
#include "keyset/universe.hpp"

namespace bitprobe {

/// Mixer without its first and last fold, which are a tenth of a query. The top bits, which place a
/// key, still depend on all of its bits.
struct HeadMixer {
  constexpr HeadMixer(unsigned bits, std::uint64_t any_salt) noexcept
      : mask(low_mask(bits)), salt(any_salt), shift((bits + 1) / 2) {}

  [[nodiscard]] constexpr std::uint64_t operator()(std::uint64_t key) const noexcept {
    const std::uint64_t x = (key ^ salt) * first & mask;
    return (x ^ x >> shift) * second & mask;
  }

  [[nodiscard]] constexpr std::uint64_t invert(std::uint64_t head) const noexcept {
    const std::uint64_t x = head * reciprocal(second_multiplier) & mask;
    return ((x ^ x >> shift) * reciprocal(first_multiplier) ^ salt) & mask;
  }

  std::uint64_t mask;
  std::uint64_t salt;
  unsigned shift;
  /// Members, because a 64-bit constant costs an instruction and an operand in memory does not.
  std::uint64_t first = first_multiplier;
  std::uint64_t second = second_multiplier;
};

/// Turns keys into entries with well-spread heads, and back, losing nothing.
///
/// | Key                  | Head                                    | Tail                |
/// |----------------------|-----------------------------------------|---------------------|
/// | up to 64 bits        | mix(key)                                | none                |
/// | a longer number      | mix(its low 64 bits XOR hash(tail))     | its other bytes     |
/// | text                 | hash(tail)                              | the text            |
class Heads {
 public:
  Heads(const Universe& universe, std::uint64_t seed)
      : universe_(universe), salt_(split_mix(seed, 0)), mixer_(bits_in(universe), salt_) {}

  [[nodiscard]] static unsigned bits_in(const Universe& universe) noexcept {
    return universe.form() == KeyForm::word ? universe.bits : 64;
  }

  /// 0 for text, whose tails vary.
  [[nodiscard]] static std::size_t tail_bytes_in(const Universe& universe) noexcept {
    return universe.bits > 64 ? universe.key_bytes() - 8 : 0;
  }

  [[nodiscard]] const HeadMixer& mixer() const noexcept { return mixer_; }

  [[nodiscard]] Entry entry(const TableKey& key, Entry::Scratch& scratch) const noexcept;
  [[nodiscard]] TableKey key(const Entry& entry, std::string& scratch) const;
  [[nodiscard]] std::uint64_t hash(std::string_view tail) const noexcept;

 private:
  Universe universe_;
  std::uint64_t salt_;
  HeadMixer mixer_;
};

}  // namespace bitprobe
