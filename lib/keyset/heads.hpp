#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"
#include "keyset/entry.hpp"
#include "keyset/hashed_key.hpp"
#include "keyset/universe.hpp"

namespace bitprobe {

/// Mixer without its first and last xorshift, which are a tenth of a query. The top bits, which
/// place a key, still depend on all of its bits.
struct HeadMixer {
  constexpr HeadMixer(unsigned bits, std::uint64_t any_salt) noexcept
      : mask(low_mask(bits)), salt(any_salt), shift((bits + 1) / 2) {}

  [[nodiscard]] constexpr std::uint64_t operator()(std::uint64_t key) const noexcept {
    return before_last_product(key) * second & mask;
  }

  /// In both, `bits` is the width where the caller knows it, which saves instructions, or else 0.
  template <unsigned bits = 0>
  [[nodiscard]] constexpr std::uint64_t before_last_product(std::uint64_t key) const noexcept {
    return xorshift<bits>((key ^ salt) * first & (bits != 0 ? low_mask(bits) : mask));
  }

  /// Keys at equal steps can leave the low bits of their heads too evenly spread, or too unevenly.
  /// This makes those bits depend on the top ones, and is its own inverse.
  template <unsigned bits = 0>
  [[nodiscard]] constexpr std::uint64_t xorshift(std::uint64_t head) const noexcept {
    return head ^ head >> (bits != 0 ? (bits + 1) / 2 : shift);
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
///
/// With `spread`, mix ends with HeadMixer::xorshift(), and short tails have a quicker hash.
class Heads {
 public:
  Heads(const Universe& universe, std::uint64_t seed, bool spread = false)
      : universe_(universe),
        salt_(split_mix(seed, 0)),
        second_salt_(split_mix(seed, 1)),
        spread_mask_(spread ? ~std::uint64_t{0} : 0),
        tail_bytes_(tail_bytes_in(universe)),
        unused_bits_((64 - 8 * tail_bytes_) % 64),
        mixer_(bits_in(universe), salt_) {}

  [[nodiscard]] static unsigned bits_in(const Universe& universe) noexcept {
    return universe.form() == KeyForm::word ? universe.bits : 64;
  }

  /// 0 for text, whose tails vary.
  [[nodiscard]] static std::size_t tail_bytes_in(const Universe& universe) noexcept {
    return universe.bits > 64 ? universe.key_bytes() - 8 : 0;
  }

  [[nodiscard]] const HeadMixer& mixer() const noexcept { return mixer_; }

  [[nodiscard]] bool spreads() const noexcept { return spread_mask_ != 0; }

  [[nodiscard]] std::uint64_t mix(std::uint64_t word) const noexcept {
    const std::uint64_t head = mixer_(word);
    return head ^ (head >> mixer_.shift & spread_mask_);
  }

  [[nodiscard]] std::uint64_t unmix(std::uint64_t head) const noexcept {
    return mixer_.invert(head ^ (head >> mixer_.shift & spread_mask_));
  }

  [[nodiscard]] Entry entry(const TableKey& key, Entry::Scratch& scratch) const noexcept;
  [[nodiscard]] TableKey key(const Entry& entry, std::string& scratch) const;

  /// XXH3.
  [[nodiscard]] std::uint64_t hash(std::string_view tail) const noexcept;

  /// With `spread` only: entry() for a query, in a form that is quick to compare.
  [[nodiscard, gnu::always_inline]] HashedNumber hash_wide(Uint128 key) const noexcept {
    return {mix_64(low_word(key) ^ hash_words(high_word(key), 0)), high_word(key), unused_bits_};
  }

  [[nodiscard, gnu::always_inline]] HashedBytes hash_text(std::string_view text) const noexcept {
    if (!ShortText::suits(text.size())) return {hash(text), text, {}};
    const ShortText words = ShortText::of(text.data(), text.size());
    return {xor_of_halves(hash_words(words.front, words.back) + text.size(), mixer_.first), text,
            words};
  }

  /// For a number of over 128 bits.
  [[nodiscard, gnu::always_inline]] HashedBytes hash_digest(std::string_view key) const noexcept {
    HashedBytes tail = hash_text({std::to_address(key.begin()), tail_bytes_});
    tail.head = mix_64(leading_word({key.data() + tail_bytes_, 8}) ^ tail.head);
    return tail;
  }

  /// mix(), for heads of 64 bits with `spread`.
  [[nodiscard]] std::uint64_t mix_64(std::uint64_t word) const noexcept {
    return mixer_.xorshift<64>(mixer_.before_last_product<64>(word) * mixer_.second);
  }

 private:
  /// The halves of a 128-bit product, XORed.
  [[nodiscard]] static std::uint64_t xor_of_halves(std::uint64_t a, std::uint64_t b) noexcept {
    return a * b ^ scale(a, b);
  }

  [[nodiscard]] std::uint64_t hash_words(std::uint64_t a, std::uint64_t b) const noexcept {
    return xor_of_halves(a ^ salt_, b ^ second_salt_);
  }

  Universe universe_;
  std::uint64_t salt_;
  std::uint64_t second_salt_;
  /// All ones with `spread`, and otherwise 0, so that mix() does not branch.
  std::uint64_t spread_mask_;
  std::uint64_t tail_bytes_;
  /// Of the high word of a wide key.
  std::uint64_t unused_bits_;
  HeadMixer mixer_;
};

}  // namespace bitprobe
