#include <bitprobe/extractors/code_condenser.hpp>
#include <bitprobe/extractors/concatenation.hpp>
#include <bitprobe/extractors/sampled_condenser.hpp>
#include <bitprobe/extractors/trevisan.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include "extractors/oracle.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

using test::all_hits;
using test::at_least;
using test::cells_of;
using test::invalid;
using test::Keys;
using test::parity;
using test::refuses;
using test::sunflower_place;
using Stage = std::shared_ptr<const Condenser>;

Stage code_stage(unsigned key_bits) {
  return std::make_shared<CodeCondenser>(ConcatenatedCode::hadamard(key_bits));
}

Stage trevisan_stage(unsigned key_bits, std::size_t outputs, std::size_t shared) {
  return std::make_shared<TrevisanCondenser>(ConcatenatedCode::hadamard(key_bits),
                                             WeakDesign::sunflower(outputs, key_bits, shared));
}

/// Bit i is what key bit i adds to the concatenated code's bit at `place`.
std::uint64_t code_mask(const BinaryField& field, unsigned key_bits, std::uint64_t place) {
  const test::SlowField slow{field.bits(), field.modulus()};
  std::uint64_t mask = 0;
  for (unsigned i = 0; i < key_bits; ++i) {
    mask |= parity(slow.evaluate(Uint128{1} << i, place >> field.bits()) & place) << i;
  }
  return mask;
}

/// The least count of hits that is `advantage` above the set's density.
std::uint64_t threshold_at(const Condenser& condenser, const CellSet& cells, double advantage) {
  const double density = static_cast<double>(cells.count()) / static_cast<double>(cells.size());
  return static_cast<std::uint64_t>(
      std::ceil((density + advantage) * static_cast<double>(condenser.degree())));
}

/// The cells of a key in a random `percent` of the rows.
void plant(const Condenser& condenser, Uint128 key, unsigned percent, CellSet& cells) {
  Random random(low_word(key));
  for (const std::uint64_t index : condenser.neighbours(key)) {
    if (scale(random(), 100) < percent) cells.set(index);
  }
}

// The majority of five bits has correlation 3/8 with each and with their sum, which is an advantage
// of 0.1875. Its other correlations are 0 and -1/8.
void check_majority(unsigned key_bits, const BinaryField& field, unsigned point_bits) {
  const CodeCondenser condenser(ConcatenatedCode(key_bits, field, point_bits));
  const test::SlowField slow{field.bits(), field.modulus()};
  Random random(key_bits);
  Keys keys(5);
  for (Uint128& key : keys) key = make_uint128(random(), random()) >> (128 - key_bits);
  CellSet cells(condenser.cell_count());
  for (std::uint64_t point = 0; point >> point_bits == 0; ++point) {
    std::vector<std::uint64_t> values;
    for (const Uint128 key : keys) values.push_back(slow.evaluate(key, point));
    for (std::uint64_t v = 0; v < field.size(); ++v) {
      std::uint64_t ones = 0;
      for (const std::uint64_t value : values) ones += parity(value & v);
      cells.set(2 * (point << field.bits() | v) + ones / 3);
    }
  }
  keys.push_back(keys[0] ^ keys[1] ^ keys[2] ^ keys[3] ^ keys[4]);
  std::ranges::sort(keys);
  const std::uint64_t threshold = threshold_at(condenser, cells, 0.18);
  const DecodedKeys decoded = condenser.decode(cells, threshold);
  EXPECT_EQ(decoded.keys, keys);
  EXPECT_LE(decoded.candidates, 12);
  if (key_bits > 20) return;
  const auto mask = [&](std::uint64_t seed, unsigned) { return code_mask(field, key_bits, seed); };
  EXPECT_EQ(decoded.keys, at_least(all_hits(cells, key_bits, 1, mask), threshold));
}

TEST(CodeCondenser, ListsFiveKeysAndTheirSumFromTheirMajority) {
  check_majority(18, BinaryField(9), 6);
  check_majority(66, BinaryField(11), 11);
}

TEST(CodeCondenser, KeysThatShareSymbolsCollideAsLemma6Needs) {
  // 0 and a polynomial with j roots in GF(16) collide in 1/2 + j/32 of the 256 rows.
  const CodeCondenser condenser(ConcatenatedCode(12, BinaryField(4)));
  const test::SlowField slow{4, 0x13};
  const CellSet zero = cells_of(condenser, {0});
  std::set<std::uint64_t> root_counts;
  for (std::uint64_t key = 1; key < 4096; key += 3) {
    std::uint64_t roots = 0;
    for (std::uint64_t u = 0; u < 16; ++u) roots += slow.evaluate(key, u) == 0 ? 1U : 0U;
    ASSERT_EQ(condenser.hits(zero, key), 128 + 8 * roots);
    root_counts.insert(roots);
  }
  EXPECT_EQ(root_counts, (std::set<std::uint64_t>{0, 1, 2}));
}

/// Plants two keys and a decoy that falls short, decodes at an advantage of 1/4, and compares.
/// Returns the number of candidates.
std::uint64_t check_planted(const Condenser& condenser, unsigned outputs, const test::Mask& mask) {
  const Keys planted{37, 90};
  const std::size_t decoy = 11;
  CellSet cells(condenser.cell_count());
  for (const Uint128 key : planted) plant(condenser, key, 70, cells);
  plant(condenser, decoy, 30, cells);
  const std::uint64_t threshold = threshold_at(condenser, cells, 0.25);
  const auto hits = all_hits(cells, condenser.key_bits(), outputs, mask);
  EXPECT_GT(hits[decoy], threshold_at(condenser, cells, 0.1));
  const DecodedKeys decoded = condenser.decode(cells, threshold);
  EXPECT_EQ(decoded.keys, at_least(hits, threshold));
  EXPECT_EQ(decoded.keys, planted);
  return decoded.candidates;
}

TEST(TrevisanCondenser, DecodesAsBruteForceDoesFromFewCandidates) {
  const auto mask = [](std::uint64_t seed, unsigned bit) {
    return sunflower_place(seed, bit, 10, 1);
  };
  EXPECT_LE(check_planted(*trevisan_stage(10, 2, 1), 2, mask), 8);
}

TEST(TrevisanCondenser, DecodesThreeOutputBits) {
  const auto mask = [](std::uint64_t seed, unsigned bit) {
    return sunflower_place(seed, bit, 7, 1);
  };
  // So many truth tables are tried that they propose over half of the 128 keys.
  EXPECT_LE(check_planted(*trevisan_stage(7, 3, 1), 3, mask), 96);
}

TEST(ConcatenatedCondenser, DecodesAsBruteForceDoesFromFewCandidates) {
  const auto mask = [](std::uint64_t seed, unsigned bit) {
    return bit == 0 ? seed >> 10 : seed % 1024;
  };
  EXPECT_LE(check_planted(ConcatenatedCondenser({code_stage(10), code_stage(10)}), 2, mask), 8);
}

TEST(ConcatenatedCondenser, DecodesRandomSetsAtEveryThresholdAboveTheirDensity) {
  // Tiny advantages leave no slack, so an error of one in any rounded threshold would lose keys.
  const ConcatenatedCondenser both({code_stage(3), trevisan_stage(3, 2, 1)});
  const auto mask = [](std::uint64_t seed, unsigned bit) {
    return bit == 0 ? seed >> 5 : sunflower_place(seed % 32, bit - 1, 3, 1);
  };
  Random random(1);
  for (unsigned round = 0; round < 16; ++round) {
    CellSet cells(both.cell_count());
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = random.below(32) < round;
    plant(both, round % 8, 6 * round, cells);
    const auto hits = all_hits(cells, 3, 3, mask);
    for (const std::int64_t count : hits) {
      const auto threshold = static_cast<std::uint64_t>(count);
      if (threshold * 8 <= cells.count()) continue;
      EXPECT_EQ(both.decode(cells, threshold).keys, at_least(hits, threshold));
    }
  }
}

TEST(ConcatenatedCondenser, ListsANonMemberPlantedInTheLiteralPipeline) {
  // Two Trevisan bits and two code bits over all 2^19 seeds. Two members set under 1/8 of the
  // cells, which leaves the storing step's threshold of 1/4 an advantage of 1/8.
  const ConcatenatedCondenser pipeline({trevisan_stage(5, 2, 1), code_stage(5), code_stage(5)});
  const auto mask = [](std::uint64_t seed, unsigned bit) {
    return bit < 2 ? sunflower_place(seed >> 10, bit, 5, 1) : seed >> (bit == 2 ? 5 : 0) & 31;
  };
  const std::uint64_t threshold = pipeline.degree() / 4 + 1;
  CellSet cells = cells_of(pipeline, {6, 25});
  EXPECT_EQ(pipeline.decode(cells, threshold).keys, (Keys{6, 25}));
  plant(pipeline, 19, 20, cells);
  const DecodedKeys decoded = pipeline.decode(cells, threshold);
  EXPECT_EQ(decoded.keys, (Keys{6, 19, 25}));
  EXPECT_EQ(decoded.keys, at_least(all_hits(cells, 5, 4, mask), threshold));
}

TEST(ConcatenatedCondenser, FindsAPlantedNonMemberAmongFewCandidates) {
  const ConcatenatedCondenser pipeline({trevisan_stage(7, 2, 2), code_stage(7)});
  CellSet cells = cells_of(pipeline, {100});
  plant(pipeline, 3, 90, cells);
  const DecodedKeys decoded = pipeline.decode(cells, pipeline.degree() * 3 / 4);
  EXPECT_EQ(decoded.keys, (Keys{3, 100}));
  EXPECT_LE(decoded.candidates, 16);
}

TEST(TrevisanCondenser, LoadAboveTheMeanIsTheDistanceFromUniform) {
  // Lemma 3: dropping that many edges leaves at most |S| / width keys in each cell.
  const BinaryField field(3);
  const WeakDesign design(11, {{0, 1, 2, 3, 4, 5}, {10, 9, 0, 7, 6, 8}});
  const TrevisanCondenser condenser(ConcatenatedCode(9, field), design);
  std::vector<int> loads(condenser.cell_count());
  std::vector<double> probability(condenser.cell_count());
  for (std::uint64_t key = 0; key < 512; key += 8) {
    const std::uint64_t member = key * 73 % 509;
    for (const std::uint64_t index : condenser.neighbours(member)) ++loads[index];
    std::vector<std::uint64_t> codeword(64);
    for (std::uint64_t y = 0; y < 64; ++y) codeword[y] = parity(member & code_mask(field, 9, y));
    for (std::uint64_t seed = 0; seed < 2048; ++seed) {
      std::uint64_t second = 0;
      for (unsigned i = 0; i < 6; ++i) second |= (seed >> design.set(1)[i] & 1) << i;
      const std::uint64_t cell = 2 * codeword[seed % 64] + codeword[second];
      ASSERT_EQ(condenser.cell(member, seed), cell);
      probability[4 * seed + cell] += 1.0 / (64 * 2048);
    }
  }
  int excess = 0;
  double distance = 0;
  for (const int load : loads) excess += std::max(0, load - 64 / 4);
  for (const double p : probability) distance += std::abs(p - 1.0 / 8192) / 2;
  EXPECT_GT(excess, 0);
  EXPECT_EQ(excess, 2048 * 64 * distance);
}

TEST(SampledCondenser, DrawsRowsOfTheOriginal) {
  const std::vector<Stage> bases{
      std::make_shared<ConcatenatedCondenser>(std::vector{trevisan_stage(4, 2, 2), code_stage(4)}),
      std::make_shared<BucketedCondenser>(
          2, std::make_shared<ReedSolomonCondenser<BinaryField>>(8, BinaryField(4), 16)),
      std::make_shared<ReedSolomonCondenser<PrimeField>>(9, PrimeField(23), 20)};
  for (const Stage& base : bases) {
    const auto rows_of = [](const Condenser& condenser) {
      std::set<std::vector<std::uint64_t>> rows;
      for (std::uint64_t seed = 0; seed < condenser.degree(); ++seed) {
        std::vector<std::uint64_t> row(std::size_t{1} << condenser.key_bits());
        for (std::size_t key = 0; key < row.size(); ++key) row[key] = condenser.cell(key, seed);
        rows.insert(row);
      }
      return rows;
    };
    // 20 D draws miss one of D <= 1024 seeds with probability at most D e^-20 < 10^-5.
    EXPECT_EQ(rows_of(SampledCondenser(base, 20 * base->degree(), 1)), rows_of(*base));
  }
}

TEST(SampledCondenser, SamplesStagesWithHundredsOfSeedBits) {
  const Stage trevisan = std::make_shared<TrevisanCondenser>(ConcatenatedCode::hadamard(24),
                                                             WeakDesign::polynomial(6, 24, 2));
  const Stage pipeline =
      std::make_shared<ConcatenatedCondenser>(std::vector{trevisan, code_stage(24)});
  EXPECT_TRUE(
      refuses(ErrorCode::too_large, "SampledCondenser", [&] { return pipeline->degree(); }));
  const SampledCondenser sampled(pipeline, 4096, 1);
  EXPECT_EQ(sampled.neighbours(9), SampledCondenser(pipeline, 4096, 1).neighbours(9));
  EXPECT_NE(sampled.neighbours(9), SampledCondenser(pipeline, 4096, 2).neighbours(9));
  // The six sets are disjoint, so two keys collide Binomial(4096, 1/128) times: 32 +- 5.6.
  const CellSet cells = cells_of(sampled, {0x123456});
  EXPECT_NEAR(static_cast<double>(sampled.hits(cells, 0x923456)), 32, 28);
  EXPECT_TRUE(refuses(ErrorCode::unsupported, "scan", [&] { return sampled.decode(cells, 9); }));
}

TEST(PaperDecoders, RefuseWhatTheyCannotGuaranteeOrAfford) {
  const Stage both =
      std::make_shared<ConcatenatedCondenser>(std::vector{code_stage(4), code_stage(4)});
  for (const Stage& stage : {code_stage(4), trevisan_stage(4, 2, 1), both}) {
    const CellSet cells = cells_of(*stage, {5});
    EXPECT_TRUE(refuses(invalid, "density",
                        [&] { return stage->decode(cells, stage->degree() / stage->width()); }));
    EXPECT_TRUE(refuses(ErrorCode::too_large, "operations", [&] {
      return stage->decode(cells, stage->degree(), {.max_operations = 100});
    }));
  }
  const Stage tangled = trevisan_stage(8, 2, 7);
  EXPECT_TRUE(refuses(ErrorCode::too_large, "Trevisan",
                      [&] { return tangled->decode(cells_of(*tangled, {1}), 500); }));
  EXPECT_TRUE(refuses(invalid, "same keys",
                      [] { return ConcatenatedCondenser({code_stage(4), code_stage(5)}); }));
  EXPECT_TRUE(refuses(invalid, "sets of 4", [] {
    return TrevisanCondenser(ConcatenatedCode::hadamard(4), WeakDesign::sunflower(2, 5, 1));
  }));
}

}  // namespace
}  // namespace bitprobe
