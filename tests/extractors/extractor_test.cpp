#include <bitprobe/extractors/paper_parameters.hpp>
#include <bitprobe/extractors/trevisan.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "extractors/oracle.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

using test::invalid;
using test::refuses;
using Bits = boost::dynamic_bitset<>;

Bits random_bits(std::size_t count, Random& random) {
  Bits bits;
  while (bits.size() < count) bits.append(random());
  bits.resize(count);
  return bits;
}

TEST(WeakDesign, CheckerAgreesWithAHandCount) {
  // The second set gives 2^1 / 1, the third (2^2 + 2^1) / 2, and the last (1 + 1 + 1) / 3.
  EXPECT_EQ(WeakDesign(9, {{0, 1, 2}, {2, 3, 4}, {0, 1, 4}, {5, 6, 8}}).overlap(), 3);
  EXPECT_EQ(WeakDesign::sunflower(5, 6, 2).overlap(), 4);
  EXPECT_EQ(WeakDesign::sunflower(5, 6, 2).universe(), 22);
  EXPECT_TRUE(refuses(invalid, "distinct", [] { return WeakDesign(4, {{0, 1}, {2, 2}}); }));
  EXPECT_TRUE(refuses(invalid, "below 4", [] { return WeakDesign(4, {{0, 4}}); }));
  EXPECT_TRUE(refuses(invalid, "one set", [] { return WeakDesign(4, {}); }));
}

TEST(WeakDesign, PolynomialDesignsKeepTheirOverlapOnEveryPrefix) {
  for (const double overlap : {1.2, 2.0, 10.0}) {
    for (const std::size_t set_size : {1U, 2U, 5U, 16U}) {
      const WeakDesign design = WeakDesign::polynomial(1500, set_size, overlap);
      EXPECT_LE(design.overlap(), overlap);
      EXPECT_GT(design.overlap(), 1);
    }
  }
  EXPECT_EQ(WeakDesign::polynomial(1500, 16, 2).universe(), 16 * 29);  // 16 / ln 2 = 23.08
  EXPECT_TRUE(refuses(invalid, "above 1", [] { return WeakDesign::polynomial(9, 9, 1); }));
  EXPECT_TRUE(refuses(ErrorCode::too_large, "4 GiB",
                      [] { return WeakDesign::polynomial(std::size_t{1} << 40, 100, 2); }));
}

TEST(TrevisanExtractor, FollowsItsDefinitionOnASourceOf65536Bits) {
  Random random(1);
  for (const double error : {0x1p-10, 0x1p-40}) {
    const TrevisanExtractor extractor(1 << 16, 1 << 12, error, 1900);
    const unsigned width = extractor.field().bits();
    const test::SlowField slow{width, extractor.field().modulus()};
    const Bits source = random_bits(1 << 16, random);
    const Bits seed = random_bits(extractor.seed_bits(), random);
    const Bits output = extractor.extract(source, seed);
    ASSERT_EQ(output.size(), 1900);
    EXPECT_EQ(output, extractor.extract(source, seed, 1));
    for (std::size_t i = 0; i < output.size(); i += 79) {
      std::uint64_t bit = 0;
      for (std::size_t point = 0; point < extractor.points(); ++point) {
        std::array<std::uint64_t, 2> pair{};
        for (unsigned j = 0; j < 2 * width; ++j) {
          pair.at(j / width) |=
              std::uint64_t{seed[extractor.design().set(i)[2 * point * width + j]]} << j % width;
        }
        std::uint64_t value = 0;
        for (std::size_t j = source.size(); j-- > 0;) {
          value ^= std::uint64_t{source[j]} << j % width;
          if (j % width == 0 && j > 0) value = slow.multiply(value, pair[0]);
        }
        bit ^= test::parity(value & pair[1]);
      }
      ASSERT_EQ(output[i], bit == 1) << i;
    }

    // The two conditions of the proof.
    const double gamma = error / 1900;
    const double meetings = std::ceil(65536.0 / width) - 1;
    EXPECT_LE(std::pow(meetings / std::exp2(width), extractor.points()), gamma * gamma / 2);
    EXPECT_LE(extractor.design().overlap() * 1899 - 3 * std::log2(gamma) + 1, 1 << 12);
    EXPECT_EQ(extractor.points(), error == 0x1p-10 ? 1 : 2);  // 54 bits a point, of 103
  }
}

TEST(TrevisanExtractor, MakesAStructuredSourceUniformUnderOneSeed) {
  // 32 free bits among 256. The output is linear in them, so under one seed it is exactly uniform
  // or at distance 1/2 or more. At error 1/64, at most 1/32 of the seeds are of the second kind,
  // and Binomial(400, 1/32) passes 35 with probability below 10^-7.
  const TrevisanExtractor extractor(256, 32, 1.0 / 64, 4);
  Random random(2);
  int bad_seeds = 0;
  for (int round = 0; round < 400; ++round) {
    const Bits seed = random_bits(extractor.seed_bits(), random);
    std::array<bool, 16> reached{true};
    for (std::size_t free = 0; free < 256; free += 8) {
      const std::size_t image = extractor.extract(Bits(256).set(free), seed).to_ulong();
      // The outputs that are reached form the span of the images so far.
      for (std::size_t i = 0; i < 16; ++i) reached.at(i ^ image) |= reached.at(i);
    }
    if (std::ranges::count(reached, true) != 16) ++bad_seeds;
  }
  EXPECT_LE(bad_seeds, 35);
}

TEST(TrevisanExtractor, RefusesMoreBitsThanTheEntropyAllows) {
  // 2 * 3 + 3 * 8 + 1 = 31, and a fifth bit would need 33.97.
  EXPECT_EQ(TrevisanExtractor::max_output_bits(31, 1.0 / 64), 4);
  EXPECT_EQ(TrevisanExtractor::max_output_bits(30.9, 1.0 / 64), 3);
  EXPECT_TRUE(refuses(invalid, "at most 4", [] { return TrevisanExtractor(99, 32, 1.0 / 64, 5); }));
  EXPECT_TRUE(refuses(invalid, "cannot have", [] { return TrevisanExtractor(9, 32, 0.1, 1); }));
  EXPECT_TRUE(refuses(invalid, "between", [] { return TrevisanExtractor(99, 32, 0, 1); }));
  EXPECT_TRUE(refuses(invalid, "source of 99",
                      [] { return TrevisanExtractor(99, 32, 0.1, 1).extract(Bits(98), Bits(1)); }));
}

TEST(PaperParameters, MatchTheSizesWorkedOutByHand) {
  EXPECT_EQ(paper_parameters(32, 1e3, 0.25).log2_size, 3465);
  EXPECT_EQ(paper_parameters(32, 1e6, 0.25).log2_size, 6615);
  EXPECT_EQ(paper_parameters(64, 1e3, 0.25).log2_size, 4257);
  EXPECT_EQ(paper_parameters(64, 1e6, 0.25).log2_size, 8127);
  EXPECT_EQ(paper_parameters(32, 1e3, 0.25).literal_log2_size, 61740);
  EXPECT_EQ(paper_parameters(64, 1e6, 0.25).literal_log2_size, 99072);
  const PaperParameters small = paper_parameters(32, 1e3, 0.25);
  EXPECT_EQ(small.stop_bits, 196);
  ASSERT_EQ(small.stages.size(), 1);
  EXPECT_EQ(small.stages[0].blocks, 99);
  EXPECT_EQ(small.stages[0].seed_bits, 34);
  EXPECT_TRUE(refuses(invalid, "2^8", [] { return paper_parameters(8, 257, 0.25); }));
  EXPECT_TRUE(refuses(invalid, "(0, 1/2]", [] { return paper_parameters(8, 9, 0.6); }));
}

TEST(PaperParameters, HaveATrevisanStageOnlyForAstronomicalSets) {
  // n = 2^10: k' = 24^2 = 576 < k = 1000, and the stage's seed has (10 + 4 * 24)^2 bits.
  const PaperParameters huge = paper_parameters(1024, 0x1p999, 0.25);
  ASSERT_EQ(huge.stages.size(), 2);
  EXPECT_EQ(huge.stages[0].type, PaperStage::Type::trevisan);
  EXPECT_EQ(huge.stages[0].seed_bits, 106 * 106);
  EXPECT_EQ(huge.stages[0].output_bits, 500);
  EXPECT_EQ(huge.stages[1].blocks, 9 * 500);
}

}  // namespace
}  // namespace bitprobe
