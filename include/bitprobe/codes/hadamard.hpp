#pragma once

#include <boost/dynamic_bitset.hpp>

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Replaces values[z] by the sum over v of values[v] (-1)^<z, v>, in n log n additions.
/// Throws Error unless the length is a power of two and the magnitudes sum to less than 2^62.
void walsh_hadamard_transform(std::span<std::int64_t> values);

/// The Hadamard code: bit v of the codeword of z is the parity of z AND v.
/// Two codewords agree in exactly half of their places.
class HadamardCode {
 public:
  /// Throws Error unless 1 <= message_bits <= 28.
  explicit HadamardCode(unsigned message_bits);

  [[nodiscard]] unsigned message_bits() const noexcept { return message_bits_; }
  [[nodiscard]] std::uint64_t length() const noexcept { return std::uint64_t{1} << message_bits_; }

  [[nodiscard]] static bool bit(std::uint64_t message, std::uint64_t place) noexcept {
    return (std::popcount(message & place) & 1) != 0;
  }

  [[nodiscard]] boost::dynamic_bitset<> encode(std::uint64_t message) const;

  /// Every message that agrees with `received` in at least `agreement` places, in rising order.
  [[nodiscard]] std::vector<std::uint64_t> list_decode(const boost::dynamic_bitset<>& received,
                                                       std::uint64_t agreement) const;

 private:
  unsigned message_bits_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
