#pragma once

// Logarithms and powers that give the same bits on every processor and with every C library. Those
// of <cmath> do not, and plans turn their results into stored bytes. These use only operations
// that IEEE 754 defines exactly. They carry about 62 bits until the last rounding, so a result that
// a double can hold, such as log2(8) or pow(10, 3), is exact. Zeros, infinities and arguments
// outside the domain give what <cmath> gives.

namespace bitprobe::elementary {

[[nodiscard]] double log(double x) noexcept;
[[nodiscard]] double log2(double x) noexcept;
[[nodiscard]] double log10(double x) noexcept;

/// log(1 + x).
[[nodiscard]] double log1p(double x) noexcept;

[[nodiscard]] double exp(double x) noexcept;
[[nodiscard]] double exp2(double x) noexcept;

/// exp(x) - 1.
[[nodiscard]] double expm1(double x) noexcept;

/// The error of the logarithm is multiplied by the exponent, so results near the ends of a double's
/// range may be off by one unit in the last place.
[[nodiscard]] double pow(double base, double exponent) noexcept;

/// log(n!), for a whole number n from 0 to 2^900.
[[nodiscard]] double log_factorial(double n) noexcept;

}  // namespace bitprobe::elementary
