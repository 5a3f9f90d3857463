#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "bits/packed.hpp"

namespace bitprobe {

/// An array of bits that counts the set ones before any place, in two reads and no branch.
/// It takes 5 bits for each bit, which suits a builder's scratch and not a stored table.
class RankedBits {
 public:
  /// Copies `bytes`. Ranks are modulo 2^32.
  explicit RankedBits(ByteView bytes) : bytes_(bytes.size()), before_(bytes.size()) {
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      bytes_[at] = std::to_integer<std::uint8_t>(bytes[at]);
      before_[at] = static_cast<std::uint32_t>(count_);
      count_ += ones[bytes_[at]];
    }
  }

  /// Of all set bits.
  [[nodiscard]] std::uint64_t count() const noexcept { return count_; }

  [[nodiscard]] bool operator[](std::uint64_t at) const noexcept {
    return (bytes_[at / 8] >> at % 8 & 1U) != 0;
  }

  [[nodiscard]] std::uint32_t rank(std::uint64_t at) const noexcept {
    return before_[at / 8] + ones[bytes_[at / 8] & low_mask(at % 8)];
  }

 private:
  /// A table, because not every processor counts bits in one instruction.
  static constexpr std::array<std::uint8_t, 256> ones = [] {
    std::array<std::uint8_t, 256> counts{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      counts[byte] = static_cast<std::uint8_t>(std::popcount(byte));
    }
    return counts;
  }();

  std::vector<std::uint8_t> bytes_;
  std::vector<std::uint32_t> before_;
  std::uint64_t count_ = 0;
};

}  // namespace bitprobe
