#pragma once

#include <bitprobe/field/binary_field.hpp>
#include <bitprobe/field/prime_field.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Polynomials over BinaryField, PrimeField or WidePrimeField.
///
/// A polynomial is its coefficients, the constant first. Arguments may end in zeros; results never
/// do, so zero is the empty vector. Costs are quadratic, which suits degrees of a few thousand.
template <typename Field>
class PolynomialRing {
 public:
  using Element = typename Field::Element;
  using Polynomial = std::vector<Element>;
  using View = std::span<const Element>;

  struct Division {
    Polynomial quotient;
    Polynomial remainder;
  };

  struct Fraction {
    Polynomial numerator;
    Polynomial denominator;
  };

  explicit PolynomialRing(Field field) : field_(std::move(field)) {}

  [[nodiscard]] const Field& field() const noexcept { return field_; }

  [[nodiscard]] Element evaluate(View f, Element x) const noexcept {
    Element value = 0;
    for (std::size_t i = f.size(); i-- > 0;) value = field_.add(field_.multiply(value, x), f[i]);
    return value;
  }

  [[nodiscard]] Polynomial add(View f, View g) const;
  [[nodiscard]] Polynomial subtract(View f, View g) const;
  [[nodiscard]] Polynomial scale(View f, Element factor) const;
  [[nodiscard]] Polynomial multiply(View f, View g) const;

  /// Throws Error if `divisor` is zero.
  [[nodiscard]] Division divide(View f, View divisor) const;

  /// Monic, or zero if both are.
  [[nodiscard]] Polynomial gcd(View f, View g) const;

  /// base^exponent modulo `modulus`. Throws Error if `modulus` is zero.
  [[nodiscard]] Polynomial power_mod(View base, Uint128 exponent, View modulus) const;

  /// The product of x - r over the given r.
  [[nodiscard]] Polynomial from_roots(View roots) const;

  /// The polynomial of least degree that takes values[i] at points[i].
  /// Throws Error if a point repeats or the lengths differ.
  [[nodiscard]] Polynomial interpolate(View points, View values) const;

  /// Runs the extended Euclidean algorithm until a remainder has degree below `degree_bound`. Then
  /// numerator = denominator f modulo `modulus`, and the denominator is monic with degree at most
  /// deg(modulus) - degree_bound. Any other pair within both bounds is a multiple of this one.
  /// Throws Error unless degree_bound <= deg(modulus).
  [[nodiscard]] Fraction rational_reconstruction(View f, View modulus,
                                                 std::size_t degree_bound) const;

  /// The distinct roots in rising order, in O(deg(f)^2 log(field size)) expected operations
  /// (Cantor and Zassenhaus, 1981). Throws Error if `f` is zero.
  [[nodiscard]] std::vector<Element> roots(View f) const;

 private:
  Field field_;
};

extern template class PolynomialRing<BinaryField>;
extern template class PolynomialRing<PrimeField>;
extern template class PolynomialRing<WidePrimeField>;

}  // namespace bitprobe
#pragma GCC visibility pop
