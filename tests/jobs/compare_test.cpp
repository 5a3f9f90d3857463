#include <bitprobe/jobs/compare.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/workload.hpp"
#include "support/errors.hpp"
#include "support/samples.hpp"

namespace bitprobe {
namespace {

CompareOptions only(std::vector<Kind> kinds) {
  CompareOptions options;
  options.kinds = std::move(kinds);
  options.build.seed = 1;
  return options;
}

TEST(Compare, CountsTheErrorsOfQueriesThatItMade) {
  const std::vector<std::uint64_t> keys = test::random_words(3000, 64, 1);
  const CompareOptions options = only({Kind::fuse, Kind::bitmap, Kind::exact});
  const Comparison comparison = compare(KeyType::integer, keys, options);
  ASSERT_EQ(comparison.results.size(), 3U);
  EXPECT_EQ(comparison.keys, keys.size());
  // log2 C(N, K) / K is close to log2(e N / K).
  EXPECT_NEAR(*comparison.entropy_bits_per_key, 64 + std::log2(std::exp(1) / 3000), 0.01);

  BuildOptions build = options.build;
  build.kind = Kind::fuse;
  const Set filter = Set::build(keys, build);
  KeyCollector store({KeyType::integer}, {});
  store.add_many(keys);
  const Workload queries(store, 1);
  const Measurement& fuse = comparison.results[0];
  ErrorCount others;
  for (const auto key : queries.batch(0, fuse.members.queries + fuse.non_members.queries).words) {
    if (std::ranges::binary_search(keys, key)) continue;
    ++others.queries;
    others.wrong += filter.contains(key) ? 1U : 0U;
  }
  EXPECT_GT(others.wrong, 0U);
  EXPECT_EQ(fuse.non_members.queries, others.queries);
  EXPECT_EQ(fuse.non_members.wrong, others.wrong);
  EXPECT_EQ(fuse.members.rate(), 0);
  EXPECT_EQ(fuse.info.bits_per_key, filter.info().bits_per_key);
  EXPECT_EQ(fuse.worst_key_error, 1);
  EXPECT_EQ(fuse.worst_key_error_seen, 1);
  EXPECT_EQ(fuse.bits_read, 24);

  EXPECT_NE(comparison.results[1].skipped->find("`max_size`"), std::string::npos);
  EXPECT_GE(*comparison.results[1].planned_bytes, 0x1p61);
  const Measurement& exact = comparison.results[2];
  EXPECT_EQ(exact.non_members.rate(), 0);
  EXPECT_EQ(exact.worst_key_error, 0);
  EXPECT_GT(exact.query_ns * exact.batch_ns * *exact.build_ns_per_key, 0);
}

TEST(Compare, AOneBitTableErrsWithinItsBoundOnEveryKey) {
  const std::vector<std::string> keys{"a", "b", "c", "d"};
  const Measurement result = compare(KeyType::text, keys, only({Kind::one_probe})).results.at(0);
  EXPECT_EQ(result.bits_read, 1);
  EXPECT_EQ(result.worst_key_error, 0.25);
  EXPECT_GT(result.non_members.wrong, 0U);
  EXPECT_GT(result.worst_key_error_seen, *result.non_members.rate());
  EXPECT_LE(result.worst_key_error_seen, 0.25);
}

TEST(Compare, ProgressRisesAndCanCancel) {
  const std::vector<std::uint64_t> keys{1, 2, 3};
  CompareOptions options = only({Kind::fks, Kind::sorted});
  std::vector<double> fractions;
  options.build.progress = [&](std::string_view, double done) { fractions.push_back(done); };
  static_cast<void>(compare(KeyType::integer, keys, options));
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  EXPECT_EQ(fractions.back(), 1);
  bool thrown = false;
  options.build.progress = [&](std::string_view, double done) {
    if (done > 0 && !std::exchange(thrown, true)) throw Error(ErrorCode::io, "cancelled");
  };
  EXPECT_TRUE(test::refuses(ErrorCode::io, "cancelled",
                            [&] { return compare(KeyType::integer, keys, options); }));
}

TEST(Workload, DrawsEveryKeyOfASmallUniverseWithItsRightAnswer) {
  for (const unsigned members : {0U, 0b1000'0001U, 0b0110'1100U, 0xfeU, 0xffU}) {
    KeyCollector store({KeyType::integer, 3}, {});
    for (std::uint64_t key = 0; key < 8; ++key) {
      if ((members >> key & 1) != 0) store.add(key);
    }
    const Workload queries(store, 1);
    unsigned drawn = 0;
    for (std::size_t i = 0; i < 1000; ++i) {
      const std::uint64_t key = queries.batch(i, 1).words[0];
      ASSERT_EQ(queries.is_member(i), (members >> key & 1) != 0);
      drawn |= 1U << key;
    }
    EXPECT_EQ(drawn, 0xffU);
  }
}

TEST(Workload, KnowsTheMembersOfRangesWhoseNumbersAreInAnotherOrder) {
  KeyCollector store({KeyType::ip, 33}, {});
  // ::fffe:ffff:ffff is the number 2^33 - 1, and the address just before 0.0.0.0.
  store.add(Key::ipv6(Key::ipv4_mapped_prefix - 1));
  store.add(AddressRange{Key::ipv4_mapped_prefix, Key::ipv4_mapped_prefix + 0x7fffffff});
  const Workload queries(store, 1);
  EXPECT_EQ(queries.keys(), 1U);
  for (std::size_t i = 0; i < 1000; ++i) {
    const std::uint64_t key = queries.batch(i, 1).words[0];
    ASSERT_LT(key, 1ULL << 33);
    ASSERT_EQ(queries.is_member(i), key < 1ULL << 31 || key == (1ULL << 33) - 1);
  }
}

}  // namespace
}  // namespace bitprobe
