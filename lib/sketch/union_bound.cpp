#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/elementary.hpp"
#include "sketch/encoding.hpp"

namespace bitprobe {
namespace {

constexpr double log_of_zero = -std::numeric_limits<double>::infinity();

/// log(sum of exp(term)).
double log_sum(std::span<const double> terms) {
  const double largest = terms.empty() ? log_of_zero : std::ranges::max(terms);
  if (largest == log_of_zero) return log_of_zero;
  double sum = 0;
  for (const double term : terms) sum += elementary::exp(term - largest);
  return largest + elementary::log(sum);
}

/// For each j up to `most`, log P_j, where P_j is the probability that j balls in `bins` bins leave
/// no ball alone. P_j is j! / bins^j times the coefficient g_j of (e^x - x)^bins, and the power of
/// a series obeys j g_j = sum over i >= 2 of ((bins + 1) i - j) g_(j-i) / i!.
std::vector<double> log_none_alone(std::size_t most, double bins) {
  // With j <= bins / 2 the terms are positive and fall as 1 / i!; later ones are below rounding.
  constexpr std::size_t most_terms = 32;
  std::vector<double> logs(most + 1, 0.0);
  std::vector<double> terms;
  for (std::size_t j = 1; j <= most; ++j) {
    const auto balls = static_cast<double>(j);
    terms.clear();
    double ways = balls / bins;  // C(j, i) / bins^i
    for (std::size_t i = 2; i <= std::min(j, most_terms); ++i) {
      const auto together = static_cast<double>(i);
      ways *= (balls - together + 1) / (together * bins);
      terms.push_back(elementary::log(ways * ((bins + 1) * together - balls) / balls) +
                      logs[j - i]);
    }
    logs[j] = log_sum(terms);
  }
  return logs;
}

}  // namespace

std::uint64_t lattice_rows(std::size_t capacity, unsigned universe_bits) {
  const std::vector<double> stuck = log_none_alone(capacity, 2 * static_cast<double>(capacity));
  const double universe = std::ldexp(1.0, static_cast<int>(universe_bits));
  std::vector<double> log_sets{0.0};  // log C(universe, j)
  for (std::size_t j = 1; j <= capacity && static_cast<double>(j) <= universe; ++j) {
    const auto size = static_cast<double>(j);
    log_sets.push_back(log_sets.back() + elementary::log((universe - size + 1) / size));
  }
  // Each term alone gives a lower bound, and the sum is then within a row or so.
  constexpr double allowed = -128 * std::numbers::ln2;
  double rows = 1;
  for (std::size_t j = 2; j < log_sets.size(); ++j) {
    rows = std::max(rows, std::floor((allowed - log_sets[j]) / stuck[j]));
  }
  for (std::vector<double> terms;; ++rows, terms.clear()) {
    for (std::size_t j = 2; j < log_sets.size(); ++j)
      terms.push_back(log_sets[j] + rows * stuck[j]);
    if (log_sum(terms) <= allowed) return static_cast<std::uint64_t>(rows);
  }
}

}  // namespace bitprobe
