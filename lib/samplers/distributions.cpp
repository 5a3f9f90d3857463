#include "samplers/distributions.hpp"

#include <algorithm>
#include <limits>

#include "base/elementary.hpp"

namespace bitprobe {
namespace {

constexpr double minus_infinity = -std::numeric_limits<double>::infinity();

/// The log of a sum of terms from `first` to `last`, where term i + 1 is term i times ratio(i), and
/// the ratios fall. A sum that overflows starts far below the mean, so the tail is all but 1.
template <typename Ratio>
double log_tail(double log_first_term, std::uint64_t first, std::uint64_t last,
                const Ratio& ratio) {
  double sum = 1;
  double term = 1;
  for (std::uint64_t i = first; i < last && term > sum * 1e-18 && sum < 1e300; ++i) {
    term *= ratio(static_cast<double>(i));
    sum += term;
  }
  return sum < 1e300 ? std::min(0.0, log_first_term + elementary::log(sum)) : 0;
}

}  // namespace

double log_choose(double n, double k) {
  using elementary::log_factorial;
  if (k > n) return minus_infinity;
  k = std::min(k, n - k);
  if (n < 1e6) return log_factorial(n) - log_factorial(k) - log_factorial(n - k);
  // Stirling's series for n! / (n - k)!, arranged so that nothing large cancels.
  return k * elementary::log(n) - (n - k + 0.5) * elementary::log1p(-k / n) - k +
         (1 / n - 1 / (n - k)) / 12 - log_factorial(k);
}

double log_binomial_tail(std::uint64_t trials, double p, std::uint64_t least) {
  if (least > trials || (p <= 0 && least > 0)) return minus_infinity;
  if (least == 0 || p >= 1) return 0;
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(least);
  return log_tail(log_choose(n, k) + k * elementary::log(p) + (n - k) * elementary::log1p(-p),
                  least, trials, [&](double i) { return (n - i) / (i + 1) * p / (1 - p); });
}

double log_hypergeometric_tail(std::uint64_t items, std::uint64_t marked, std::uint64_t draws,
                               std::uint64_t least) {
  const std::uint64_t most = std::min(marked, draws);
  if (least > most) return minus_infinity;
  if (least + items <= draws + marked) return 0;
  const auto n = static_cast<double>(items);
  const auto m = static_cast<double>(marked);
  const auto d = static_cast<double>(draws);
  const auto k = static_cast<double>(least);
  return log_tail(log_choose(m, k) + log_choose(n - m, d - k) - log_choose(n, d), least, most,
                  [&](double i) { return (m - i) * (d - i) / ((i + 1) * (n - m - d + i + 1)); });
}

}  // namespace bitprobe
