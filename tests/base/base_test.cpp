#include <bitprobe/base/random.hpp>

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <vector>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

TEST(Random, DependsOnSeedAndPurposeAlone) {
  EXPECT_EQ(Random(1, "a")(), Random(1, "a")());
  EXPECT_NE(Random(1, "a")(), Random(2, "a")());
  EXPECT_NE(Random(1, "a")(), Random(1, "b")());
}

TEST(Random, BelowIsUniformWhereScalingIsNot) {
  // Plain scaling to 3 * 2^62 gives multiples of 3 half of the time. Each count is
  // Binomial(30000, 1/3) with deviation 82; the bound is five deviations.
  Random random(7);
  std::array<int, 3> counts{};
  for (int i = 0; i < 30000; ++i) ++counts.at(random.below(std::uint64_t{3} << 62) % 3);
  for (const int count : counts) EXPECT_NEAR(count, 10000, 410);
}

TEST(ParallelFor, RunsEveryIndexOnce) {
  std::vector<std::atomic<int>> runs(1000);
  parallel_for(runs.size(), 0, [&](std::size_t index, unsigned worker) {
    EXPECT_LT(worker, thread_count(0));
    ++runs[index];
  });
  for (const auto& count : runs) EXPECT_EQ(count, 1);
}

TEST(ParallelFor, PassesAnExceptionToTheCaller) {
  EXPECT_TRUE(test::refuses(ErrorCode::io, "task 17", [] {
    parallel_for(100, 0, [](std::size_t index, unsigned) {
      if (index == 17) fail(ErrorCode::io, "task ", index);
    });
  }));
}

TEST(Messages, FormatNumbersSizesAndQuotes) {
  EXPECT_EQ(concat("a", 1, ' ', 0.25, std::string("b")), "a1 0.25b");
  EXPECT_EQ(format_size(812), "812 B");
  EXPECT_EQ(format_size(1.5 * 1024 * 1024 * 1024), "1.50 GiB");
  EXPECT_EQ(quote(std::string_view("a\0b", 3)), "'a\\x00b'");
  EXPECT_EQ(quote("\xe9t\xc3\xa9\xc2\x85"), "'\\xe9t\xc3\xa9\\xc2\\x85'");
  EXPECT_EQ(quote(std::string(79, 'a') + "\xc3\xa9"), "'" + std::string(79, 'a') + "...'");
}

}  // namespace
}  // namespace bitprobe
