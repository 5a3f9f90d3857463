#pragma once

#include <bitprobe/field/binary_field.hpp>
#include <bitprobe/hash/coins.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A t-wise independent hash (Goldreich, appendix D.2.2): the low bits of a random polynomial of
/// degree below t over GF(2^w), where w is the larger of the input and output widths. The values at
/// any t distinct inputs are uniform and independent. A hash costs t - 1 field multiplications.
class PolynomialHash {
 public:
  static constexpr unsigned max_independence = 1U << 20;

  /// Draws the coefficients, constant term first. Throws Error unless both widths are 1 to 64 and
  /// `independence` is 1 to max_independence.
  PolynomialHash(unsigned input_bits, unsigned output_bits, unsigned independence,
                 const Coins& coins);

  [[nodiscard]] const BinaryField& field() const noexcept { return field_; }
  [[nodiscard]] std::span<const std::uint64_t> coefficients() const noexcept {
    return coefficients_;
  }
  [[nodiscard]] std::uint64_t seed_bits() const noexcept {
    return coefficients_.size() * field_.bits();
  }

  /// Throws Error if `input` has more than input_bits bits.
  [[nodiscard]] std::uint64_t operator()(std::uint64_t input) const {
    if (fused_ == nullptr) return evaluate(input);
    return fused_(coefficients_.data(), coefficients_.size(), input) & output_mask_;
  }

 private:
  [[nodiscard]] std::uint64_t evaluate(std::uint64_t input) const;

  unsigned input_bits_;
  std::uint64_t output_mask_;
  BinaryField field_;
  std::vector<std::uint64_t> coefficients_;
  /// A faster way for 64-bit inputs, on processors that have one.
  std::uint64_t (*fused_)(const std::uint64_t*, std::size_t, std::uint64_t) = nullptr;
};

}  // namespace bitprobe
#pragma GCC visibility pop
