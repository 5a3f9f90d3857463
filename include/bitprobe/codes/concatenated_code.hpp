#pragma once

#include <bitprobe/codes/decoding.hpp>
#include <bitprobe/field/binary_field.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A Reed-Solomon code over GF(2^s) concatenated with the Hadamard code. It is linear over GF(2).
///
/// A message is cut into k symbols of s bits, the lowest first: the coefficients of a polynomial f.
/// Place u 2^s + v of its codeword holds the parity of f(u) AND v, for 2^p points u. Two codewords
/// whose polynomials meet at j <= k - 1 points agree in a share 1/2 + j / 2^(p + 1) of the places.
class ConcatenatedCode {
 public:
  using Message = boost::dynamic_bitset<>;

  /// Uses every point of the field: p = s.
  ConcatenatedCode(std::size_t message_bits, const BinaryField& field);

  /// Throws Error unless 1 <= k <= 2^p, p <= s and p + s <= 64, where p is `point_bits`.
  ConcatenatedCode(std::size_t message_bits, BinaryField field, unsigned point_bits);

  /// The case of one symbol and one point, which is the Hadamard code.
  [[nodiscard]] static ConcatenatedCode hadamard(unsigned message_bits);

  [[nodiscard]] const BinaryField& field() const noexcept { return field_; }
  [[nodiscard]] std::size_t message_bits() const noexcept { return message_bits_; }
  [[nodiscard]] std::size_t dimension() const noexcept {
    return (message_bits_ - 1) / field_.bits() + 1;
  }
  /// A codeword has 2^place_bits() bits.
  [[nodiscard]] unsigned place_bits() const noexcept { return point_bits_ + field_.bits(); }

  /// One bit of a codeword, in O(k) operations. The second form takes the message as a number,
  /// ignores bits beyond message_bits() and place_bits(), and checks nothing.
  [[nodiscard]] bool bit(const Message& message, std::uint64_t place) const;
  [[nodiscard]] bool bit(Uint128 message, std::uint64_t place) const noexcept;

  /// Throws Error if the codeword has over 2^32 bits.
  [[nodiscard]] boost::dynamic_bitset<> encode(const Message& message) const;

  /// Every message that agrees with `received` in at least `agreement` places.
  [[nodiscard]] std::vector<Message> list_decode(const boost::dynamic_bitset<>& received,
                                                 std::uint64_t agreement,
                                                 const DecodeLimits& limits = {}) const;

  /// Every message for which the sum of weights[y] (-1)^bit(message, y) is at least `correlation`.
  ///
  /// A transform of each block scores every symbol at every point, and the high scorers go to
  /// Reed-Solomon list recovery. Throws Error if that cannot be complete within the limits, or if
  /// k > 1 and the correlation is not positive.
  [[nodiscard]] DecodedList<Message> soft_decode(std::vector<std::int64_t> weights,
                                                 std::int64_t correlation,
                                                 const DecodeLimits& limits = {}) const;

 private:
  [[nodiscard]] std::vector<std::uint64_t> symbols_of(const Message& message) const;
  void check_length(std::size_t length) const;

  BinaryField field_;
  std::size_t message_bits_;
  unsigned point_bits_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
