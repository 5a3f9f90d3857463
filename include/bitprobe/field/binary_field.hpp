#pragma once

#include <bitprobe/base/uint128.hpp>

#include <cstdint>
#include <memory>
#include <span>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The product of two polynomials over GF(2), where bit i is the coefficient of x^i.
[[nodiscard]] Uint128 carryless_multiply(std::uint64_t a, std::uint64_t b) noexcept;

/// GF(2^m) for m from 1 to 64. Bit i of an element is the coefficient of x^i.
///
/// Up to m = 16 a product is three table look-ups. Above, it is three carry-less multiplications,
/// in hardware where the processor has them. Arithmetic does not check its operands: a word that
/// is not an element gives an unspecified result. Cheap to copy, and safe to share among threads.
class BinaryField {
 public:
  using Element = std::uint64_t;

  /// The field modulo the numerically smallest irreducible polynomial of degree `bits`.
  explicit BinaryField(unsigned bits);

  /// `modulus` includes its leading term: 0x11B is x^8 + x^4 + x^3 + x + 1.
  /// Throws Error unless it is irreducible and of degree `bits`.
  BinaryField(unsigned bits, Uint128 modulus);

  [[nodiscard]] unsigned bits() const noexcept { return bits_; }
  [[nodiscard]] Uint128 modulus() const noexcept { return modulus_; }
  [[nodiscard]] Uint128 size() const noexcept { return Uint128{1} << bits_; }
  [[nodiscard]] bool contains(Element a) const noexcept { return a <= mask_; }

  [[nodiscard]] static Element add(Element a, Element b) noexcept { return a ^ b; }
  [[nodiscard]] static Element subtract(Element a, Element b) noexcept { return a ^ b; }
  [[nodiscard]] static Element negate(Element a) noexcept { return a; }

  [[nodiscard]] Element multiply(Element a, Element b) const noexcept {
    return logs_ != nullptr ? powers_[logs_[a & mask_] + logs_[b & mask_]] : multiply_wide(a, b);
  }

  /// Throws Error if `a` is 0.
  [[nodiscard]] Element inverse(Element a) const;
  [[nodiscard]] Element power(Element base, Uint128 exponent) const noexcept;

  /// The sum of a[i] b[i], as far as the shorter span goes.
  [[nodiscard]] Element dot(std::span<const Element> a, std::span<const Element> b) const noexcept;

  /// Adds factor source[i] to target[i], as far as the shorter span goes.
  void add_scaled(std::span<Element> target, Element factor,
                  std::span<const Element> source) const noexcept;

 private:
  struct [[gnu::visibility("hidden")]] Tables;

  [[nodiscard]] Element multiply_wide(Element a, Element b) const noexcept;
  [[nodiscard]] bool modulus_is_irreducible() const noexcept;
  void set_modulus(Uint128 modulus) noexcept;
  void build_tables();

  unsigned bits_;
  Element mask_;
  Uint128 modulus_ = 0;
  /// The low words of f = modulus x^(64 - m) and of floor(x^128 / f), for Barrett's reduction.
  std::uint64_t aligned_modulus_ = 0;
  std::uint64_t reciprocal_ = 0;
  std::shared_ptr<const Tables> tables_;
  const std::uint32_t* logs_ = nullptr;
  const std::uint16_t* powers_ = nullptr;
};

}  // namespace bitprobe
#pragma GCC visibility pop
