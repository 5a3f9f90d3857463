#include <bitprobe/samplers/conversions.hpp>

#include <algorithm>

#include "base/elementary.hpp"
#include "base/fail.hpp"
#include "base/require.hpp"

namespace bitprobe {
namespace {

SeededFunction function_of(const SampleSpace& space) {
  if (space.random_bits == 0) {
    fail(ErrorCode::invalid_argument, "these parameters list all ", space.samples,
         " points and use no random bits, so there is no source; use wider points");
  }
  return {space.random_bits, space.samples, space.point_bits,
          [space](const boost::dynamic_bitset<>& source, std::uint64_t seed) {
            require_length("the source", source.size(), space.random_bits);
            require_range("the seed", seed, 0, space.samples - 1);
            Uint128 last = 0;
            space.generate(listed_coins(source), [&](Uint128 point) {
              last = point;
              return seed-- != 0;
            });
            return last;
          }};
}

SampleSpace space_of(const SeededFunction& function) {
  if (!function.apply) fail(ErrorCode::invalid_argument, "the seeded function is empty");
  return {function.output_bits, function.seeds, function.source_bits,
          [function](const Coins& coins, const SampleSpace::Visit& visit) {
            const boost::dynamic_bitset<> source = draw_string(coins, function.source_bits);
            for (std::uint64_t seed = 0; seed < function.seeds; ++seed) {
              if (!visit(function.apply(source, seed))) return;
            }
          }};
}

/// 1 - 2^(min_entropy - limit), kept below 1 where a double cannot tell them apart.
double confidence_for(double min_entropy, double limit) {
  if (!(min_entropy < limit)) {
    fail(ErrorCode::invalid_argument, "the min-entropy must be below ", limit, ", not ",
         min_entropy);
  }
  return 1 - elementary::exp2(std::max(min_entropy - limit, -53.0));
}

}  // namespace

SeededExtractor to_extractor(const Sampler& sampler) {
  if (sampler.groups() != 1) {
    fail(ErrorCode::invalid_argument, "only an averaging sampler is an extractor, and this one ",
         "takes the median of ", sampler.groups(), " averages");
  }
  const double failure = 1 - sampler.confidence();
  if (failure > sampler.accuracy() || sampler.accuracy() >= 0.5) {
    fail(ErrorCode::invalid_argument, "an extractor needs an accuracy below 1/2 and at least ",
         failure, ", the sampler's chance of failure, not ", sampler.accuracy());
  }
  return {
      function_of(sampler.space()),
      static_cast<double>(sampler.random_bits()) - elementary::log2(sampler.accuracy() / failure),
      2 * sampler.accuracy()};
}

Sampler to_sampler(const SeededExtractor& extractor) {
  const auto bits = static_cast<double>(extractor.function.source_bits);
  return {space_of(extractor.function), extractor.error,
          confidence_for(extractor.min_entropy, bits - 1)};
}

SeededDisperser to_disperser(const Hitter& hitter) {
  return {function_of(hitter.space()),
          static_cast<double>(hitter.random_bits()) + elementary::log2(1 - hitter.confidence()),
          hitter.density()};
}

Hitter to_hitter(const SeededDisperser& disperser) {
  const auto bits = static_cast<double>(disperser.function.source_bits);
  return {space_of(disperser.function), disperser.error,
          confidence_for(disperser.min_entropy, bits)};
}

}  // namespace bitprobe
