// The oracle is the C library in long double, which has at least 11 more bits than a double.

#include "base/elementary.hpp"

#include <bitprobe/base/random.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

namespace bitprobe {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Correct rounding is within half a unit in the last place.
::testing::AssertionResult is_near(double found, long double exact, double units = 0.51) {
  const long double unit = std::ldexp(1.0L, std::ilogb(exact) - 52);
  if (std::abs(found - exact) <= units * unit) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << (found - exact) / unit << " units from " << exact;
}

TEST(Elementary, RoundsAlmostCorrectly) {
  Random random(1);
  // From 1/2 to 1, times a power of two from 2^least to 2^most.
  const auto draw = [&](int least, int most) {
    const auto twos = static_cast<int>(random.below(static_cast<unsigned>(most - least + 1)));
    return std::ldexp(static_cast<double>(random() | 1ULL << 63), least + twos - 64);
  };
  for (int trial = 0; trial < 50'000; ++trial) {
    const double sign = trial % 2 == 0 ? 1 : -1;
    for (const double x : {draw(-1070, 1023), draw(-1, 2), 1 + sign * draw(-50, -1)}) {
      ASSERT_TRUE(is_near(elementary::log(x), logl(x))) << x;
      ASSERT_TRUE(is_near(elementary::log2(x), log2l(x))) << x;
      ASSERT_TRUE(is_near(elementary::log10(x), log10l(x))) << x;
    }
    for (const double x : {sign * draw(-70, -1), draw(-3, 70)}) {
      ASSERT_TRUE(is_near(elementary::log1p(x), log1pl(x))) << x;
    }
    for (const double x : {sign * draw(-70, 9), sign * draw(-2, 9)}) {
      ASSERT_TRUE(is_near(elementary::exp(x), expl(x))) << x;
      ASSERT_TRUE(is_near(elementary::exp2(x), exp2l(x))) << x;
      ASSERT_TRUE(is_near(elementary::expm1(x), expm1l(x))) << x;
    }
    const double base = draw(-10, 10);
    const double exponent = sign * draw(-3, 5);
    ASSERT_TRUE(is_near(elementary::pow(base, exponent), powl(base, exponent), 0.52)) << base;
    const double n = 2 + std::floor(draw(0, trial % 2 == 0 ? 8 : 64));
    ASSERT_TRUE(is_near(elementary::log_factorial(n), lgammal(n + 1.0L))) << n;
  }
}

TEST(Elementary, IsExactWhereADoubleHoldsTheResult) {
  for (int twos = -1074; twos <= 1023; ++twos) {
    ASSERT_EQ(elementary::exp2(twos), std::ldexp(1.0, twos));
    ASSERT_EQ(elementary::pow(2, twos), std::ldexp(1.0, twos));
    ASSERT_EQ(elementary::log2(std::ldexp(1.0, twos)), twos);
  }
  for (int base = -100; base <= 1000; ++base) {
    double power = 1;
    for (int exponent = 0; exponent < 54 && std::abs(power) < 0x1p53; ++exponent, power *= base) {
      ASSERT_EQ(elementary::pow(base, exponent), power) << base << '^' << exponent;
    }
  }
  EXPECT_EQ(elementary::pow(10, -3), 0.001);
  EXPECT_EQ(elementary::log10(1e15), 15);
  EXPECT_EQ(elementary::log_factorial(0), 0);
  EXPECT_EQ(elementary::log_factorial(1), 0);
}

TEST(Elementary, TreatsTheEndsOfItsDomainAsTheCLibraryDoes) {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const double x : {-infinity, -1e308, 0.0, infinity, nan}) {
    EXPECT_PRED2(same, elementary::log(x), std::log(x));
    EXPECT_PRED2(same, elementary::log1p(x - 1), std::log1p(x - 1));
    EXPECT_PRED2(same, elementary::exp(x), std::exp(x));
    EXPECT_PRED2(same, elementary::exp2(-x), std::exp2(-x));
    EXPECT_PRED2(same, elementary::expm1(x), std::expm1(x));
  }
  for (const double base : {-infinity, -4.0, -1.0, -0.0, 0.0, 0.25, 1.0, 4.0, infinity, nan}) {
    for (const double exponent : {-infinity, -1e308, -3.0, 0.0, 0.5, 2.0, 1e308, infinity, nan}) {
      EXPECT_PRED2(same, elementary::pow(base, exponent), std::pow(base, exponent))
          << base << '^' << exponent;
    }
  }
}

}  // namespace
}  // namespace bitprobe
