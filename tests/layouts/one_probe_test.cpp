// The promise of a one-bit table, checked on the file's raw bits by code that shares nothing with
// the builders.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "layouts/certified/scan.hpp"
#include "layouts/conformance.hpp"
#include "sets/open_table.hpp"
#include "support/errors.hpp"
#include "support/samples.hpp"
#include "support/targets.hpp"

namespace bitprobe {
namespace {

using test::bytes_of;
using test::layout_of;
using test::random_words;
using Words = std::vector<std::uint64_t>;

BuildOptions one_probe(unsigned bits, double error = 0.25, bool one_sided = false) {
  BuildOptions options;
  options.kind = Kind::one_probe;
  options.universe_bits = bits;
  options.error = error;
  options.one_sided = one_sided;
  options.seed = 1;
  return options;
}

/// The plan prefers a certified table in a universe small enough to enumerate.
Set union_bound_table(const Words& keys, unsigned bits) {
  KeyCollector collected = start_collecting(KeyType::integer, one_probe(bits));
  collected.add_many(keys);
  return open_set(
      build_table(test::with_only("union-bound", Kind::one_probe), collected, one_probe(bits)), {});
}

/// Over the whole universe. `keys` are sorted.
void expect_every_key_within(const Set& table, const Words& keys, std::uint64_t one_in,
                             bool one_sided) {
  const std::string file = bytes_of(table);
  const Locator locator = Locator::from_header(file.substr(0, table.info().header_bytes));
  const std::uint64_t degree = locator.degree();
  auto member = keys.begin();
  for (std::uint64_t key = 0, end = std::uint64_t{1} << table.info().universe_bits; key < end;
       ++key) {
    std::uint64_t wrong = test::raw_ones(file, locator, key);
    if (member != keys.end() && *member == key) {
      wrong = degree - wrong;
      ASSERT_TRUE(!one_sided || wrong == 0) << key;
      ++member;
    }
    if (wrong * one_in > degree) FAIL() << key << " is wrong on " << wrong << " of " << degree;
  }
}

long double binomial_tail(unsigned trials, long double p, unsigned least) {
  long double term = std::pow(1 - p, static_cast<long double>(trials));
  long double tail = 0;
  for (unsigned hits = 0; hits <= trials; ++hits) {
    if (hits >= least) tail += term;
    term *= p / (1 - p) * (trials - hits) / (hits + 1);
  }
  return tail;
}

TEST(UnionBound, HoldsForEveryKeyOfTwentyBits) {
  const Words keys = random_words(100, 20, 1);
  const Set table = union_bound_table(keys, 20);
  ASSERT_EQ(layout_of(table), "union-bound");
  expect_every_key_within(table, keys, 4, true);
}

TEST(UnionBound, FollowsFromTheTablesOwnParameters) {
  for (const unsigned bits : {40U, 64U, 128U}) {
    for (const unsigned one_in : {2U, 4U, 8U}) {
      const Info info = Set::build(random_words(300, 40, 2), one_probe(bits, 1.0 / one_in)).info();
      const auto width =
          static_cast<long double>(std::get<std::uint64_t>(info.details.at("width")));
      const auto degree = static_cast<unsigned>(info.degree);
      const auto failure =
          static_cast<double>(bits + std::log2(binomial_tail(degree, 300 * (1 / width + 0x1p-64L),
                                                             degree / one_in + 1)));
      EXPECT_LE(failure, -40);
      EXPECT_NEAR(*info.failure_log2, failure, 1e-6);
      EXPECT_GE(info.file_bytes - info.header_bytes, degree * width / 8);
    }
  }
}

TEST(UnionBound, MeetsItsSizesWithASmallHeader) {
  const Info numbers = Set::build(random_words(10000, 64, 3), one_probe(64, 0.25, true)).info();
  const Info texts =
      Set::build(test::random_keys(test::flavours[0], 10000, 3), one_probe(0)).info();
  EXPECT_LE(numbers.bits_per_key, 6100);
  EXPECT_LE(texts.bits_per_key, 10100);
  EXPECT_LT(std::max(numbers.header_bytes, texts.header_bytes), 32U << 10);
  for (std::uint64_t count = 10000; count <= 10'000'000; count *= 10) {
    EXPECT_LE(plan(KeyType::integer, count, one_probe(64)).bits_per_key, 6100);
    EXPECT_LE(plan(KeyType::text, count, one_probe(0)).bits_per_key, 10100);
    EXPECT_LT(plan(KeyType::text, count, one_probe(0)).degree * 48, 32000U);
  }
}

TEST(UnionBound, DrawsItsSeedFromTheSystemAndReportsIt) {
  const Words keys{1, ~std::uint64_t{0}};
  BuildOptions options = one_probe(64);
  options.seed.reset();
  const Set table = Set::build(keys, options);
  EXPECT_NE(Set::build(keys, options).info().seed, table.info().seed);
  options.seed = table.info().seed;
  EXPECT_TRUE(bytes_of(Set::build(keys, options)) == bytes_of(table));
}

struct Certified {
  unsigned bits;
  std::size_t members;
  unsigned one_in;
  bool one_sided;
};

class CertifiedTable : public ::testing::TestWithParam<Certified> {};

TEST_P(CertifiedTable, IsWithinTheErrorOnEveryKey) {
  const auto [bits, members, one_in, one_sided] = GetParam();
  const Words keys = random_words(members, bits, one_in);
  const Set table = Set::build(keys, one_probe(bits, 1.0 / one_in, one_sided));
  ASSERT_EQ(table.info().guarantee, Guarantee::certified);
  EXPECT_EQ(table.info().one_sided, one_sided);
  expect_every_key_within(table, keys, one_in, one_sided);
}

std::vector<Certified> certified_cases() {
  std::vector<Certified> cases{{22, 20000, 4, false}};
  for (const unsigned one_in : {3U, 4U, 8U}) {
    for (const bool one_sided : {false, true}) {
      cases.push_back({20, 50, one_in, one_sided});
      cases.push_back({24, 500, one_in, one_sided});
    }
  }
  return cases;
}

INSTANTIATE_TEST_SUITE_P(Universes, CertifiedTable, ::testing::ValuesIn(certified_cases()),
                         [](const auto& given) {
                           return concat(given.param.bits, "_bits_one_in_", given.param.one_in,
                                         given.param.one_sided ? "_one_sided" : "");
                         });

TEST(Certified, CraftedSetsAreAsSmallAsRandomOnes) {
  constexpr unsigned bits = 26;
  constexpr std::size_t count = 1 << 14;
  const double usual =
      Set::build(random_words(count, bits, 1), one_probe(bits)).info().bits_per_key;
  for (const std::uint64_t step : {1U, 100U, 1U << 12}) {
    Words keys(count);
    for (std::size_t i = 0; i < count; ++i) keys[i] = i * step + 77;
    const Set table = Set::build(keys, one_probe(bits));
    EXPECT_EQ(table.info().guarantee, Guarantee::certified);
    EXPECT_LE(table.info().bits_per_key, usual * 1.05) << step;
  }
}

TEST(Certified, PlansMeetTheirSizesAndPickTheSmallestLayout) {
  for (const auto& [count, most] :
       {std::pair{10'000U, 600}, {100'000, 400}, {1'000'000, 250}, {10'000'000, 160}}) {
    const Plan planned = plan(KeyType::integer, count, one_probe(32));
    EXPECT_EQ(planned.guarantee, Guarantee::certified);
    EXPECT_LE(planned.bits_per_key, most);
    EXPECT_LT(planned.file_bytes,
              std::min(planned.alternatives.at("bitmap"), planned.alternatives.at("union-bound")));
  }
  EXPECT_EQ(plan(KeyType::integer, 500'000'000, one_probe(32)).guarantee, Guarantee::exact);
  EXPECT_EQ(plan(KeyType::integer, 1000, one_probe(33)).guarantee, Guarantee::probabilistic);
}

TEST(Certified, AFailedAttemptWidensTheTableUpToTheLimit) {
  // A one-sided attempt fails about every other time.
  BuildOptions options = one_probe(20, 0.25, true);
  const Words keys = random_words(300, 20, 1);
  const double planned = plan(KeyType::integer, keys.size(), options).file_bytes;
  options.seed = 0;
  while (static_cast<double>(Set::build(keys, options).info().file_bytes) == planned)
    ASSERT_LT(++*options.seed, 50U);
  expect_every_key_within(Set::build(keys, options), keys, 4, true);
  options.max_size = static_cast<std::uint64_t>(planned);
  EXPECT_TRUE(
      test::refuses(ErrorCode::too_large, "`max_size`", [&] { return Set::build(keys, options); }));
}

TEST(Scan, ListsWhatAKeyByKeyCountDoesOnEveryTarget) {
  for (const std::uint64_t degree : {1U, 6U, 16U, 41U, 130U}) {
    const RunGraph graph(
        16, degree, {.width = 4096 + 64 * degree, .buckets = 3, .multiplier = 1, .salt = degree});
    std::string cells(graph.bucket_cells() / 8, '\0');
    Random(degree).fill(std::as_writable_bytes(std::span(cells)));
    for (const std::uint64_t threshold :
         {std::uint64_t{1}, degree / 2 + 1, degree * 2 / 3 + 1, degree}) {
      Words expected;
      for (std::uint64_t key = 0; key < 1 << 16; ++key) {
        if (graph.bucket(key) != 1) continue;
        std::uint64_t hits = 0;
        for (std::uint64_t row = 0; row < degree; ++row) {
          hits += test::raw_bit(cells, graph.cell(key, row) - graph.bucket_cells()) ? 1U : 0U;
        }
        if (hits >= threshold) expected.push_back(key);
      }
      test::for_each_target([&] {
        EXPECT_TRUE(scan_bucket(graph, 1, std::as_bytes(std::span(cells)), threshold, 1 << 16) ==
                    expected)
            << threshold << " of " << degree;
      });
    }
  }
}

/// The chance that a vote of `probes` distinct rows says yes, summed over how many are ones.
double chance_of_yes(std::uint64_t degree, std::uint64_t ones, std::uint64_t probes,
                     bool one_sided) {
  std::vector<double> chances{1};
  for (std::uint64_t drawn = 0; drawn < probes; ++drawn) {
    chances.push_back(0);
    for (std::uint64_t seen = drawn + 1; seen-- > 0;) {
      const double one =
          seen >= ones ? 0 : static_cast<double>(ones - seen) / static_cast<double>(degree - drawn);
      chances[seen + 1] += chances[seen] * one;
      chances[seen] *= 1 - one;
    }
  }
  const auto least = static_cast<std::ptrdiff_t>(one_sided ? probes : (probes + 1) / 2);
  return std::accumulate(chances.begin() + least, chances.end(), 0.0);
}

TEST(Voting, ErrsAsOftenAsDrawingWithoutReplacementDoes) {
  for (const bool one_sided : {false, true}) {
    const Words keys = random_words(2000, 22, 4);
    const Set table = Set::build(keys, one_probe(22, 0.25, one_sided));
    const std::string file = bytes_of(table);
    const Locator locator = Locator::from_header(file);
    const std::uint64_t degree = locator.degree();
    std::uint64_t stranger = 0;
    while (test::raw_ones(file, locator, stranger) != degree / 4) ++stranger;
    for (const std::uint64_t key : {stranger, keys[0], keys[1]}) {
      for (const std::uint64_t probes :
           {std::uint64_t{1}, std::uint64_t{2}, std::uint64_t{3}, degree / 2 + 1, degree + 5}) {
        constexpr double trials = 20000;
        const Words asked(20000, key);
        std::vector<std::uint8_t> answers(asked.size());
        const double p = chance_of_yes(degree, test::raw_ones(file, locator, key),
                                       std::min(probes, degree), one_sided);
        // Five deviations of a binomial count.
        const double bound = 5 * std::sqrt(trials * std::max(0.0, p * (1 - p))) + 1e-6;
        test::for_each_target([&] {
          table.query_many(asked, 9, answers, probes);
          EXPECT_NEAR(static_cast<double>(std::ranges::count(answers, 1)), trials * p, bound)
              << probes;
        });
        if (probes != 1) continue;
        double yes = 0;
        for (std::uint64_t coins = 0; coins < asked.size(); ++coins)
          yes += table.query(key, coins) ? 1 : 0;
        EXPECT_NEAR(yes, trials * p, bound);
      }
    }
  }
}

TEST(Voting, TheProbesNeededAreTheFewestThatSuffice) {
  for (const std::uint64_t degree : {4U, 16U, 25U, 320U}) {
    for (const bool one_sided : {false, true}) {
      const Promise promise{Guarantee::certified, 0.25, one_sided, degree, {}};
      EXPECT_EQ(probes_needed(promise, 0), (one_sided ? 1 : 2) * (degree / 4) + 1);
      for (const double error : {1e-3, 1e-9}) {
        std::uint64_t probes = 1;
        while (chance_of_yes(degree, degree / 4, probes, one_sided) >= error) ++probes;
        EXPECT_EQ(probes_needed(promise, error), probes);
      }
    }
  }
}

}  // namespace
}  // namespace bitprobe
