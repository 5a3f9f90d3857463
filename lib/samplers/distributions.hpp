#pragma once

#include <cstdint>

// Exact tails of the distributions that plans rest on. All logarithms are natural.

namespace bitprobe {

/// Accurate even where n is too large to tell from n - k. Minus infinity if k > n.
[[nodiscard]] double log_choose(double n, double k);

/// log P[Binomial(trials, p) >= least].
[[nodiscard]] double log_binomial_tail(std::uint64_t trials, double p, std::uint64_t least);

/// log P[at least `least` of `draws` items, taken without replacement, are among the `marked`].
[[nodiscard]] double log_hypergeometric_tail(std::uint64_t items, std::uint64_t marked,
                                             std::uint64_t draws, std::uint64_t least);

}  // namespace bitprobe
