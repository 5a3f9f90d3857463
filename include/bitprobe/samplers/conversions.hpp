#pragma once

#include <bitprobe/samplers/sampler.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstdint>
#include <functional>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A function of a source string and of a seed below `seeds`, with an output below 2^output_bits.
struct SeededFunction {
  std::uint64_t source_bits = 0;
  std::uint64_t seeds = 0;
  unsigned output_bits = 0;
  std::function<Uint128(const boost::dynamic_bitset<>& source, std::uint64_t seed)> apply;
};

/// On a source of this min-entropy and a uniform seed, the output is within statistical distance
/// `error` of uniform.
struct SeededExtractor {
  SeededFunction function;
  double min_entropy = 0;
  double error = 0;
};

/// Over all seeds, any set of more than 2^min_entropy sources misses less than a share `error` of
/// the outputs.
struct SeededDisperser {
  SeededFunction function;
  double min_entropy = 0;
  double error = 0;
};

// The conversions of Goldreich, appendix D.4.1.2. The source is the sampler's random bits and the
// seed picks a sample. A function made from a sampler or hitter takes time linear in its seed.

/// With n random bits, accuracy e and confidence 1 - d: min-entropy n - log2(e / d) and error 2e.
/// Throws Error unless the sampler is an averaging one that uses random bits, and d <= e < 1/2.
[[nodiscard]] SeededExtractor to_extractor(const Sampler& sampler);

/// With min-entropy k of n and error e: accuracy e and confidence 1 - 2^(k + 1 - n).
/// Throws Error unless k < n - 1 and there are at most max_samples seeds.
[[nodiscard]] Sampler to_sampler(const SeededExtractor& extractor);

/// With n random bits, density e and confidence 1 - d: min-entropy n + log2(d) and error e.
/// Throws Error unless the hitter uses random bits.
[[nodiscard]] SeededDisperser to_disperser(const Hitter& hitter);

/// With min-entropy k of n and error e: density e and confidence 1 - 2^(k - n).
/// Throws Error unless k < n and there are at most max_samples seeds.
[[nodiscard]] Hitter to_hitter(const SeededDisperser& disperser);

}  // namespace bitprobe
#pragma GCC visibility pop
