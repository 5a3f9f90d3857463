#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A seeded stream of random words, the same on every machine: ChaCha20 under the key
/// BLAKE2b-256(seed as 8 little-endian bytes, then `purpose`), with a zero nonce.
/// Streams with one seed and different purposes are unrelated.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(std::uint64_t seed, std::string_view purpose = {});

  /// The next 64 bits.
  std::uint64_t operator()() {
    if (used_ == words_.size()) refill();
    return words_[used_++];
  }

  /// An exactly uniform value below `bound`. Throws Error if `bound` is 0.
  std::uint64_t below(std::uint64_t bound);

  /// Fills `bytes` from whole words; what is left of the last word is dropped.
  void fill(std::span<std::byte> bytes);

  static constexpr std::uint64_t min() { return 0; }
  static constexpr std::uint64_t max() { return ~std::uint64_t{0}; }

 private:
  void refill();

  std::array<unsigned char, 32> key_{};
  std::array<std::uint64_t, 64> words_{};
  std::size_t used_ = words_.size();
  std::uint64_t next_block_ = 0;
};

/// A fresh seed from the operating system.
[[nodiscard]] std::uint64_t system_seed();

}  // namespace bitprobe
#pragma GCC visibility pop
