#include <bitprobe/base/random.hpp>
#include <bitprobe/sketch/sketch.hpp>

#include <gtest/gtest.h>
#include <sodium.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "format/container.hpp"
#include "sketch/encoding.hpp"
#include "support/errors.hpp"
#include "support/targets.hpp"

namespace bitprobe {
namespace {

using test::refuses;
using Side = Difference::Side;
using Differences = std::vector<Difference>;

class EachScheme : public ::testing::TestWithParam<SketchScheme> {
 protected:
  static SketchOptions options(std::uint64_t capacity, KeyType type = KeyType::integer) {
    SketchOptions result;
    result.capacity = capacity;
    result.scheme = GetParam();
    result.key_type = type;
    return result;
  }

  static Sketch of_range(std::uint64_t capacity, std::uint64_t first, std::uint64_t last) {
    Sketch sketch(options(capacity));
    for (std::uint64_t key = first; key <= last; ++key) sketch.add(Key::integer(key));
    return sketch;
  }
};

INSTANTIATE_TEST_SUITE_P(Sketch, EachScheme,
                         ::testing::Values(SketchScheme::compact, SketchScheme::lattice),
                         [](const auto& each) { return std::string(scheme_name(each.param)); });

/// Keys 0 and 1 are the least and the greatest of their type.
Key nth_key(KeyType type, std::size_t index, Random& random) {
  std::string bytes(type == KeyType::integer ? 8 : type == KeyType::ip ? 16 : 32, '\0');
  if (index == 1) bytes.assign(bytes.size(), '\xff');
  if (index > 1) random.fill(std::as_writable_bytes(std::span(bytes)));
  if (type == KeyType::text) return Key::text(bytes);
  const Key digest = Key::digest(bytes);
  return type == KeyType::hex ? digest : Key::from_number(type, digest.number());
}

/// Compares sketches that differ in `only_first` + `only_second` keys with those keys.
void expect_difference(const SketchOptions& options, std::size_t only_first,
                       std::size_t only_second, Random& random) {
  Sketch first(options);
  for (int shared = 0; shared < 5; ++shared) first.add(nth_key(options.key_type, 2, random));
  Sketch second = first;
  const std::size_t count = only_first + only_second;
  const std::size_t turn = random();
  Differences expected;
  for (std::size_t i = 0; i < count; ++i) {
    const Key key = nth_key(options.key_type, (i + turn % count) % count, random);
    (i < only_first ? first : second).add(key);
    expected.push_back({key.type() == KeyType::text ? first.fingerprint(key.bytes()) : key,
                        i < only_first ? Side::first : Side::second});
  }
  std::ranges::sort(expected, {}, &Difference::key);
  const auto found = difference(std::move(first), second);
  EXPECT_TRUE(count <= options.capacity ? found == expected : !found)
      << "capacity " << options.capacity << ": " << only_first << " + " << only_second;
}

TEST_P(EachScheme, ListsEveryDifferenceUpToTheCapacityAndNoneBeyond) {
  Random random(1);
  for (const KeyType type : {KeyType::integer, KeyType::ip, KeyType::hex, KeyType::text}) {
    for (const std::size_t capacity : {1U, 2U, type == KeyType::integer ? 10U : 3U}) {
      for (std::size_t count = 0; count <= capacity + 3; ++count) {
        for (std::size_t left = 0; left <= count; ++left) {
          expect_difference(options(capacity, type), left, count - left, random);
        }
      }
      expect_difference(options(capacity, type), 20 * capacity, 20 * capacity, random);
    }
  }
}

TEST(CompactSketch, ListsLargerDifferencesOfEverySize) {
  Random random(2);
  SketchOptions options;
  options.capacity = 70;
  for (std::size_t count = 0; count <= 75; ++count) {
    options.key_type = count % 4 == 2 ? KeyType::hex : KeyType::integer;
    for (const std::size_t left : {std::size_t{0}, count / 2, random.below(count + 1)}) {
      expect_difference(options, left, count - left, random);
    }
  }
}

TEST_P(EachScheme, RefusesDisjointRunsOfSmallIntegers) {
  EXPECT_FALSE(difference(of_range(4, 1, 20), of_range(4, 101, 120)));
}

TEST_P(EachScheme, RefusesSetsWithEqualPowerSums) {
  // Prouhet (1851): these halves of 0..2047 have the same sums of powers 0 to 10.
  std::array halves{Sketch(options(10)), Sketch(options(10))};
  for (unsigned key = 0; key < 2048; ++key) {
    halves.at(static_cast<std::size_t>(std::popcount(key) % 2)).add(Key::integer(key));
  }
  EXPECT_FALSE(difference(halves[0], halves[1]));
  if (GetParam() == SketchScheme::compact) {
    const auto sums = [](const Sketch& sketch) {
      const std::vector<std::byte> bytes = sketch.to_bytes();
      const SectionEntry section = read_container(bytes, Content::sketch, true).sections[1];
      return std::string(as_text(ByteView(bytes).subspan(section.offset, section.size)));
    };
    EXPECT_EQ(sums(halves[0]), sums(halves[1]));
  }
}

TEST_P(EachScheme, NeverCallsCollidingWideKeysEqual) {
  const Matrix colliding(0, [](std::uint64_t) { return std::uint64_t{7}; });
  const auto decode = [&](std::vector<SketchElement> added, std::vector<SketchElement> removed) {
    const auto encoding = GetParam() == SketchScheme::compact ? make_compact(4, 4, colliding)
                                                              : make_lattice(4, 4, 8, colliding);
    encoding->add(added, false, 1);
    encoding->add(removed, true, 1);
    return encoding->decode(std::ssize(added) - std::ssize(removed));
  };
  const SketchElement key{1, 2, 3, 4};
  EXPECT_TRUE(decode({}, {key}) == (std::vector<SignedElement>{{key, true}}));
  for (std::size_t word = 0; word < 4; ++word) {
    SketchElement other = key;
    other.at(word) ^= std::uint64_t{1} << 63;
    EXPECT_FALSE(decode({key}, {other}));
    EXPECT_FALSE(decode({key, other}, {}));
  }
  // Here every sum but the checksum cancels, or points to the innocent key 4.
  EXPECT_FALSE(decode({{1}, {4}}, {{2}, {3}}));
  EXPECT_FALSE(decode({{1}, {5}}, {{2}}));
}

TEST_P(EachScheme, HasTheSameBytesHoweverItWasMade) {
  const std::vector<std::byte> expected = of_range(3, 1, 1000).to_bytes();
  Sketch shards = of_range(3, 501, 1001);
  shards.merge(of_range(3, 1, 500));
  shards.remove(Key::integer(1001));
  EXPECT_TRUE(shards.to_bytes() == expected);

  std::vector<std::uint64_t> keys;
  for (std::uint64_t key = 1000; key > 0; --key) keys.push_back(key);
  test::for_each_target([&] {
    for (const unsigned threads : {1U, 3U}) {
      SketchOptions threaded = options(3);
      threaded.threads = threads;
      Sketch sketch(threaded);
      sketch.add(keys);
      EXPECT_TRUE(sketch.to_bytes() == expected);
    }
  });
  EXPECT_TRUE(Sketch::from_bytes(expected).to_bytes() == expected);
  EXPECT_EQ(expected.size(), shards.plan().file_bytes);
}

TEST_P(EachScheme, DecidesHammingDistanceAsAPopcountDoes) {
  Random random(3);
  for (const std::size_t threshold : {1U, 2U, 9U}) {
    std::vector<std::byte> bits(200);
    random.fill(bits);
    const Sketch original = hamming_hash(bits, options(threshold));
    for (const std::size_t distance : {threshold - 1, threshold, threshold + 1, 20 * threshold}) {
      std::vector<std::byte> changed = bits;
      for (std::size_t count = 0; count != distance;) {
        changed[random.below(bits.size())] ^= std::byte{1} << random.below(8);
        count = 0;
        for (std::size_t i = 0; i < bits.size(); ++i) {
          count +=
              static_cast<std::size_t>(std::popcount(static_cast<unsigned>(bits[i] ^ changed[i])));
        }
      }
      EXPECT_EQ(hamming_distance_reached(original, hamming_hash(changed, options(threshold))),
                distance >= threshold);
    }
  }
}

TEST_P(EachScheme, ReadsAndReproducesItsGoldenFile) {
  const std::string name = concat("/tests/golden/", scheme_name(GetParam()), ".sketch");
  const Sketch golden = Sketch::open(BITPROBE_SOURCE_DIR + name);
  const std::uint64_t capacity = GetParam() == SketchScheme::compact ? 4 : 1;
  EXPECT_TRUE(golden.to_bytes() == of_range(capacity, 1, 20).to_bytes());
  EXPECT_TRUE(difference(golden, of_range(capacity, 2, 20)) ==
              (Differences{{Key::integer(1), Side::first}}));
}

TEST_P(EachScheme, RefusesEveryTruncationAndFlippedBit) {
  std::vector<std::byte> bytes = of_range(1, 1, 3).to_bytes();
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    EXPECT_THROW(static_cast<void>(Sketch::from_bytes(ByteView(bytes).first(at))), Error);
    for (unsigned bit = 0; bit < 8; ++bit) {
      bytes[at] ^= std::byte{1} << bit;
      EXPECT_THROW(static_cast<void>(Sketch::from_bytes(bytes)), Error);
      bytes[at] ^= std::byte{1} << bit;
    }
  }
}

TEST_P(EachScheme, GivesNoWrongListForDamageBehindTheChecksums) {
  const std::vector<std::byte> whole = of_range(1, 5, 5).to_bytes();
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::vector<std::byte> bytes = whole;
    bytes[at] ^= std::byte{1} << at % 8;
    repair_checksums(bytes);
    std::optional<Differences> found;
    try {
      found = difference(Sketch::from_bytes(bytes), Sketch(options(1)));
    } catch (const Error&) {
      continue;
    }
    const Differences right{{Key::integer(5), Side::first}};
    EXPECT_TRUE(!found || found == right) << at;
  }
}

TEST(Sketch, NamesTheOptionInWhichTwoDiffer) {
  SketchOptions base;
  base.capacity = 2;
  std::map<std::string, SketchOptions> others;
  const auto vary = [&](const char* words) -> SketchOptions& { return others[words] = base; };
  vary("seed (0 and 9)").seed = 9;
  vary("capacity (2 and 3)").capacity = 3;
  vary("scheme (compact and lattice)").scheme = SketchScheme::lattice;
  vary("key type (int and ip)").key_type = KeyType::ip;
  vary("universe bits (64 and 32)").universe_bits = 32;
  for (const auto& other : others) {
    EXPECT_TRUE(refuses(ErrorCode::mismatch, other.first,
                        [&] { return difference(Sketch(base), Sketch(other.second)); }));
  }
}

TEST(Sketch, RefusesKeysThatItWouldTruncate) {
  SketchOptions options;
  const Sketch integers(options);
  EXPECT_TRUE(refuses(ErrorCode::bad_key, "`universe_bits`",
                      [&] { return integers.element(Key::integer(make_uint128(1, 0))); }));
  EXPECT_TRUE(
      refuses(ErrorCode::wrong_key_type, "text", [&] { return integers.element(Key::text("1")); }));
  options.key_type = KeyType::hex;
  EXPECT_TRUE(refuses(ErrorCode::bad_key, "256 bits",
                      [&] { return Sketch(options).element(Key::digest(std::string(33, 'x'))); }));
}

TEST(Sketch, FingerprintsTextWithBlake2b) {
  SketchOptions options;
  options.key_type = KeyType::text;
  options.fold = true;
  // printf abc | b2sum -l 256
  EXPECT_EQ(Sketch(options).fingerprint(" ABC").to_string(),
            "bddd813c634239723171ef3fee98579b94964e3bb1cb3e427262c8c068d52319");
}

TEST(SketchPlan, KeepsCompactSketchesSmallAndRefusesHugeOnes) {
  SketchOptions options;
  for (options.capacity = 1; options.capacity <= 2000; ++options.capacity) {
    ASSERT_LE(plan_sketch(options).file_bytes, 9 * options.capacity + 2400);
  }
  options.capacity = ~std::uint64_t{0};
  EXPECT_TRUE(refuses(ErrorCode::too_large, "`max_size`", [&] { return Sketch(options); }));
  options.capacity = 100'001;
  EXPECT_TRUE(refuses(ErrorCode::too_large, "at most 100000", [&] { return Sketch(options); }));
  options.scheme = SketchScheme::lattice;
  options.capacity = 1000;
  options.max_size = 100'000'000;
  EXPECT_TRUE(refuses(ErrorCode::too_large, "`scheme=compact`", [&] { return Sketch(options); }));
}

/// log2 of the union bound, with P_j from a walk over (bins with one ball, bins with more).
double log2_union_bound(std::size_t capacity, unsigned universe_bits, std::uint64_t rows) {
  const auto bins = static_cast<double>(2 * capacity);
  std::map<std::pair<int, int>, double> states{{{0, 0}, 1.0}};
  double log2_sets = 0;
  double scaled_sum = 0;
  for (std::size_t j = 1; j <= capacity; ++j) {
    std::map<std::pair<int, int>, double> next;
    for (const auto& [state, chance] : states) {
      const auto [lone, crowded] = state;
      next[{lone + 1, crowded}] += chance * (bins - lone - crowded) / bins;
      if (lone > 0) next[{lone - 1, crowded + 1}] += chance * lone / bins;
      if (crowded > 0) next[state] += chance * crowded / bins;
    }
    states = std::move(next);
    double stuck = 0;
    for (const auto& [state, chance] : states) stuck += state.first == 0 ? chance : 0;
    log2_sets += universe_bits - std::log2(static_cast<double>(j));
    scaled_sum += std::exp2(128 + log2_sets + static_cast<double>(rows) * std::log2(stuck));
  }
  return std::log2(scaled_sum) - 128;
}

TEST(SketchPlan, TakesTheFewestRowsThatMeetTheUnionBound) {
  for (const unsigned bits : {32U, 64U, 256U}) {
    for (const std::size_t capacity : {2U, 3U, 10U, 41U, 100U}) {
      const std::uint64_t rows = lattice_rows(capacity, bits);
      EXPECT_LE(log2_union_bound(capacity, bits, rows), -128) << capacity << ' ' << bits;
      EXPECT_GT(log2_union_bound(capacity, bits, rows - 1), -128) << capacity << ' ' << bits;
    }
  }
  EXPECT_EQ(lattice_rows(1, 64), 1U);
  EXPECT_EQ(lattice_rows(1000, 64), 49U);
}

TEST(SketchFormat, DerivesColumnsAsSpecified) {
  SketchOptions options;
  options.capacity = 2;
  options.seed = 'S';
  Sketch sketch(options);
  sketch.add(Key::integer('K'));
  const std::string input =
      "bitprobe sketch1S" + std::string(7, '\0') + 'K' + std::string(31, '\0');
  std::array<unsigned char, 64> digest{};
  crypto_generichash(digest.data(), 64, reinterpret_cast<const unsigned char*>(input.data()),
                     input.size(), nullptr, 0);
  std::array<unsigned char, 2048> column{};
  crypto_stream_chacha20(column.data(), column.size(), std::array<unsigned char, 8>{}.data(),
                         digest.data());
  const std::vector<std::byte> bytes = sketch.to_bytes();
  EXPECT_EQ(std::memcmp(&bytes.at(192), column.data(), column.size()), 0);
  EXPECT_EQ(load<std::uint64_t>(&bytes.at(2304)), 76U);
  EXPECT_EQ(load<std::uint64_t>(&bytes.at(2313)), 76U * 76U);
}

}  // namespace
}  // namespace bitprobe
