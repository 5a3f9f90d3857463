#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "keyset/heads.hpp"
#include "layouts/conformance.hpp"
#include "support/samples.hpp"
#include "support/scratch.hpp"
#include "support/targets.hpp"

namespace bitprobe {
namespace {

using test::bytes_of;
using test::layout_of;
using Words = std::vector<std::uint64_t>;

constexpr std::array both_kinds{Kind::exact, Kind::fast};

Set build_exact(const Words& keys, unsigned bits = 0, std::uint64_t seed = 0,
                Kind kind = Kind::exact) {
  BuildOptions options;
  options.kind = kind;
  options.universe_bits = bits;
  options.seed = seed;
  return Set::build(keys, options);
}

Words distinct(Words keys) {
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

Words drawn(std::size_t count, unsigned bits) {
  Random random(count);
  Words keys(count);
  for (std::uint64_t& key : keys) key = random() >> (64 - bits);
  return keys;
}

/// Members, their near misses and the dump, against a sorted array.
void expect_exact(const Set& table, const Words& given) {
  const Words keys = distinct(given);
  Words asked;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::uint64_t key = keys[i];
    asked.insert(asked.end(), {key, key + 1, key - 1, key ^ std::uint64_t{1} << i % 64});
  }
  // A table of a narrow universe takes a different path for a batch that lies wholly within it.
  for (const Words& batch : {asked, keys}) {
    std::vector<std::uint8_t> answers(batch.size());
    table.contains_many(batch, answers);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const bool member = std::ranges::binary_search(keys, batch[i]);
      ASSERT_TRUE(table.contains(batch[i]) == member && answers[i] == member) << batch[i];
    }
  }
  Words listed;
  table.for_each_key([&](const Key& key) { listed.push_back(low_word(key.number())); });
  std::ranges::sort(listed);
  ASSERT_TRUE(listed == keys);
}

/// Bits per key above log2 C(N, K) / K, which is summed term by term.
double overhead(const Set& table) {
  const Info info = table.info();
  const double universe = std::ldexp(1.0, static_cast<int>(info.universe_bits));
  double entropy = 0;
  for (std::uint64_t i = 0; i < info.keys; ++i) {
    entropy += std::log2((universe - static_cast<double>(i)) / static_cast<double>(i + 1));
  }
  const auto keys = static_cast<double>(info.keys);
  EXPECT_NEAR(*info.entropy_bits_per_key, entropy / keys, 1e-6);
  return (static_cast<double>(table.bytes().size()) * 8 - entropy) / keys;
}

/// What a table may take beyond the bound. The densest, of over one key in 32, take half a bit
/// more.
double allowed(const Description& table) {
  const double bound = *table.entropy_bits_per_key;
  return std::max(bound < 6.45 ? 2.5 : 2.0, bound / 4);
}

RC_GTEST_PROP(Exact, HoldsAnyIntegers, (const Words& keys, std::uint64_t seed)) {
  for (const Kind kind : both_kinds) expect_exact(build_exact(keys, 0, seed, kind), keys);
}

RC_GTEST_PROP(Exact, HoldsAnyTexts, (const std::set<std::string>& keys, const std::string& other)) {
  for (const Kind kind : both_kinds) {
    BuildOptions options;
    options.kind = kind;
    const Set table = Set::build(std::vector(keys.begin(), keys.end()), options);
    for (const std::string& key : keys) RC_ASSERT(table.contains(key));
    RC_ASSERT(table.contains(other) == keys.contains(other));
  }
}

TEST(Exact, HoldsEverySubsetOfTinyUniverses) {
  for (unsigned bits = 1; bits <= 3; ++bits) {
    for (unsigned subset = 0; subset < 1U << (1U << bits); ++subset) {
      Words keys;
      for (unsigned key = 0; key < 1U << bits; ++key) {
        if ((subset >> key & 1) != 0) keys.push_back(key);
      }
      for (const Kind kind : both_kinds) expect_exact(build_exact(keys, bits, 0, kind), keys);
    }
  }
}

TEST(Exact, IsRightAndSmallAtEveryDensity) {
  std::set<std::string> layouts;
  for (const unsigned bits : {17U, 18U, 19U, 20U, 21U, 24U, 32U, 33U, 47U, 64U}) {
    const Words keys = drawn(120000, bits);
    const Set table = build_exact(keys, bits);
    expect_exact(table, keys);
    EXPECT_LE(overhead(table), allowed(table.info())) << bits;
    layouts.insert(layout_of(table));
    expect_exact(build_exact(keys, bits, 0, Kind::fast), keys);
  }
  EXPECT_EQ(layouts, (std::set<std::string>{"bitmap", "packed-lines", "pilots"}));
}

TEST(Exact, StaysNearTheEntropyAroundPowersOfTwo) {
  for (const std::size_t count : {100000U, 131071U, 131072U, 131500U, 200000U, 262143U, 1048575U}) {
    for (const unsigned bits : {32U, 64U}) {
      const Set table = build_exact(drawn(count, bits), bits);
      EXPECT_LE(overhead(table), bits == 64 ? 2.0 : allowed(table.info()))
          << count << " keys of " << bits << " bits";
      if (bits == 64) {
        EXPECT_EQ(layout_of(table), "pilots");
      }
    }
  }
}

TEST(Exact, PlansStayWithinTheBoundsAtEveryCount) {
  for (const unsigned bits : {32U, 64U}) {
    BuildOptions options;
    options.universe_bits = bits;
    options.max_size = ~std::uint64_t{0};
    BuildOptions fast = options;
    fast.kind = Kind::fast;
    for (std::uint64_t count = 100000; count <= std::uint64_t{1} << 32; count += count / 25) {
      const Plan planned = plan(KeyType::integer, count, options);
      ASSERT_LE(planned.bits_per_key - *planned.entropy_bits_per_key,
                bits == 64 ? 2.0 : allowed(planned))
          << count;
      ASSERT_LE(plan(KeyType::integer, count, fast).bits_per_key, 1.25 * bits) << count;
    }
  }
  const Plan planned = plan(KeyType::integer, 10'000'000);
  EXPECT_LE(planned.bits_per_key - *planned.entropy_bits_per_key, 1.0);
}

/// Equal steps, random multiples, a grid, and a counter whose bits are spread apart.
std::vector<Words> structured(std::size_t count, unsigned bits) {
  const unsigned room = bits - width_of(count - 1);
  Words steps{3, 100, 1000, 10007, low_mask(room), low_mask(bits) / count};
  for (unsigned shift = 0; shift <= room; shift += bits / 32)
    steps.push_back(std::uint64_t{1} << shift);
  std::vector<Words> sets;
  for (const std::uint64_t step : steps) {
    if (step > low_mask(room) + 1) continue;
    Random random(step);
    sets.resize(sets.size() + 4);
    const std::span<Words> own = std::span(sets).last(4);
    for (std::uint64_t i = 0; i < count; ++i) {
      own[0].push_back(i * step);
      own[1].push_back(random.below(low_mask(bits) / step) * step);
      own[2].push_back(keep_low(i / 300 * step << 9 | i % 300, bits));
      own[3].push_back(keep_low((i & 0x555555) * step | (i & 0xaaaaaa) << room, bits));
    }
  }
  return sets;
}

TEST(Exact, StructuredKeysGetTheUsualLayoutAndSizeInBothKinds) {
  for (const auto& [count, bits] :
       {std::pair{2000U, 32U}, {2000, 64}, {100000, 32}, {70000, 64}, {140000, 32}}) {
    std::uint64_t seed = 0;
    for (const Words& keys : structured(count, bits)) {
      for (const Kind kind : both_kinds) {
        BuildOptions options;
        options.kind = kind;
        options.universe_bits = bits;
        const Info info = build_exact(keys, bits, ++seed / 2 % 4, kind).info();
        const Plan usual = plan(KeyType::integer, info.keys, options);
        const std::string layout = layout_of(info);
        EXPECT_TRUE(layout == layout_of(usual) || layout == "dense")
            << count << " of " << bits << " bits, set " << seed / 2;
        EXPECT_LE(static_cast<double>(info.file_bytes), usual.file_bytes * 1.07 + 256)
            << count << " of " << bits << " bits, set " << seed / 2;
      }
    }
  }
}

TEST(Exact, SmallSetsOfEverySizeGetTheirPlannedLayout) {
  for (std::size_t count = 1; count < 40000; count += 1 + count / 8) {
    std::vector<std::string> texts;
    for (const std::uint64_t number : drawn(count, 64)) texts.push_back(std::to_string(number));
    const Set table = Set::build(texts);
    EXPECT_EQ(layout_of(table), "pilots") << count;
    table.verify();
  }
}

TEST(Exact, TextsOfEveryLengthDifferInEveryByte) {
  std::vector<std::string> keys;
  for (std::size_t size = 0; size <= 40; ++size) {
    for (const char byte : {'\0', 'a'}) keys.emplace_back(size, byte);
  }
  for (const Kind kind : both_kinds) {
    // With so few slots, some of the changed keys land on their original under some seed.
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      BuildOptions options;
      options.kind = kind;
      options.seed = seed;
      const Set table = Set::build(keys, options);
      table.verify();
      for (std::string key : keys) {
        for (char& byte : key) {
          byte ^= 0x40;
          ASSERT_FALSE(table.contains(key));
          byte ^= 0x40;
        }
      }
    }
  }
}

TEST(Exact, LinesHoldNoOtherKeyOfTheirUniverse) {
  Words all(1 << 20);
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::uint8_t> answers(all.size());
  for (const std::size_t count : {0U, 1U, 70U, 900U, 9000U, 30000U}) {
    const Words keys = distinct(drawn(count, 20));
    for (const Kind kind : both_kinds) {
      const Set table = build_exact(keys, 20, 0, kind);
      EXPECT_TRUE(layout_of(table).ends_with("lines")) << count;
      table.contains_many(all, answers);
      EXPECT_EQ(std::ranges::count(answers, 1), keys.size());
      test::for_each_target([&] { expect_exact(Set::view(table.bytes()), keys); });
    }
  }
}

TEST(Exact, EveryTargetPlacesAndFindsTheSameKeys) {
  for (const unsigned bits : {32U, 64U}) {
    const Words keys = drawn(70001, bits);
    const std::string expected = bytes_of(build_exact(keys));
    test::for_each_target([&] {
      BuildOptions options;
      options.threads = 1;
      const Set table = Set::build(keys, options);
      EXPECT_EQ(layout_of(table), "pilots");
      EXPECT_TRUE(bytes_of(table) == expected);
      expect_exact(table, keys);
    });
  }
}

TEST(Exact, EmptySlotsMatchNoKey) {
  // The dump inverts every slot. This asks from the other side, with a thousandth of the universe.
  const Words keys = distinct(drawn(66000, 32));
  const Set table = build_exact(keys, 32);
  ASSERT_EQ(layout_of(table), "pilots");
  Words asked(1 << 22);
  std::iota(asked.begin(), asked.end(), 0);
  std::vector<std::uint8_t> answers(asked.size());
  table.contains_many(asked, answers);
  EXPECT_EQ(std::ranges::count(answers, 1),
            std::ranges::lower_bound(keys, asked.size()) - keys.begin());
}

TEST(Exact, KeysCraftedAgainstTheSeedStillBuild) {
  const HeadMixer mixer = Heads({KeyType::integer, 64}, 0).mixer();
  // All in one part and one line; spread over the parts, but all with one remainder; and at the
  // very end, where no threshold can bump them.
  for (const auto& [first, shift] : {std::pair{0UL, 0U}, {0, 47}, {~0UL - 70000, 0}}) {
    for (const Kind kind : both_kinds) {
      Words keys(70000);
      for (std::uint64_t i = 0; i < keys.size(); ++i) {
        const std::uint64_t head = first + (i << shift);
        keys[i] = mixer.invert(kind == Kind::exact ? mixer.xorshift(head) : head);
      }
      const Set table = build_exact(keys, 64, 0, kind);
      EXPECT_NE(layout_of(table), shift == 0 && kind == Kind::fast ? "lines" : "pilots") << shift;
      EXPECT_LE(table.info().bits_per_key, 81);
      for (const std::size_t count : {5000U, 100U}) {
        keys.resize(count);
        expect_exact(build_exact(keys, 64, 0, kind), keys);
      }
    }
  }
}

TEST(Exact, StoresTextsWithOneHash) {
  // XXH3 multiplies the first word, less this secret and the seed, by the second. Where that is 0,
  // the second word is lost.
  const Heads heads({KeyType::text, 0}, 0);
  const std::uint64_t zeroing = 0xbe4ba423396cfeb8 + split_mix(0, 0);
  std::vector<std::string> keys;
  for (std::uint64_t i = 0; i < 400; ++i) {
    std::string key(32, 'x');
    std::memcpy(key.data(), &zeroing, 8);
    std::memcpy(key.data() + 8, &i, 8);
    keys.push_back(key);
  }
  ASSERT_EQ(heads.hash(keys[0]), heads.hash(keys[1]));
  for (const Kind kind : both_kinds) {
    BuildOptions options;
    options.kind = kind;
    const Set table = Set::build(std::span(keys).first(300), options);
    table.verify();
    for (std::size_t i = 0; i < keys.size(); ++i) EXPECT_EQ(table.contains(keys[i]), i < 300);
  }
}

TEST(Exact, WordsCostAtMostTwentyBitsBeyondTheirBytes) {
  Random random(5);
  std::set<std::string> words;
  double bytes = 0;
  while (words.size() < 50000) {
    std::string word(2 + random.below(16), ' ');
    for (char& letter : word) letter = static_cast<char>('a' + random.below(26));
    if (words.insert(word).second) bytes += static_cast<double>(word.size());
  }
  const Set table = Set::build(std::vector(words.begin(), words.end()));
  table.verify();
  EXPECT_LE(table.info().bits_per_key, bytes * 8 / 50000 + 20);
}

TEST(Exact, TextAndWideKeysTakeNoMoreThanInBuckets) {
  for (const char* name : {"text", "ipv6", "hex256"}) {
    const test::Case own{Kind::exact, test::flavour_named(name)};
    const std::vector<Key> keys = test::random_keys(own.flavour, 70000, 1);
    KeyCollector collected = start_collecting(own.flavour.type, own.options());
    collected.add_many(keys);
    collected.seal();
    const auto bytes_in = [&](const char* layout) {
      return build_table(test::with_only(layout, Kind::exact), collected, own.options())
          .view.size();
    };
    EXPECT_LE(bytes_in("pilots"), bytes_in("buckets")) << name;
  }
}

TEST(Exact, RangesAgreeWithAListOfTheirAddresses) {
  for (const Uint128 base :
       {Key::ipv4_mapped_prefix, Key::ipv4_mapped_prefix - 2000, ~Uint128{4095}}) {
    Random random(2);
    SetBuilder builder(KeyType::ip);
    std::vector<std::uint8_t> expected(4096);
    for (int i = 0; i < 200; ++i) {
      const std::uint64_t first = random.below(4096);
      const std::uint64_t last = std::min<std::uint64_t>(4095, first + random.below(20));
      builder.add(AddressRange{base + first, base + last});
      std::fill(expected.data() + first, expected.data() + last + 1, 1);
    }
    const Set table = builder.build();
    table.verify();
    std::vector<Key> asked;
    asked.reserve(4096);
    for (unsigned i = 0; i < 4096; ++i) asked.push_back(Key::ipv6(base + i));
    std::vector<std::uint8_t> answers(4096);
    table.contains_many(asked, answers);
    EXPECT_EQ(answers, expected);
    for (unsigned i = 0; i < 4096; ++i) ASSERT_EQ(table.contains(asked[i]), expected[i]);
  }
}

TEST(SetBuilder, SpillingGivesTheSameBytesAndLeavesNoFile) {
  const test::Scratch scratch;
  bool is_fast = false;
  for (const test::Flavour& flavour : test::flavours) {
    BuildOptions options;
    options.kind = std::exchange(is_fast, !is_fast) ? Kind::fast : Kind::exact;
    options.universe_bits = flavour.bits;
    SetBuilder roomy(flavour.type, options);
    options.memory = 64 << 10;
    options.temporary_directory = scratch.path();
    SetBuilder tight(flavour.type, options);
    // Enough for pilots and for a second pass of merging, with repeats in different runs.
    for (const int count : {flavour.type == KeyType::integer ? 150000 : 20000, 5000}) {
      Random random(1);
      for (int i = 0; i < count; ++i) {
        const Key key = test::random_key(flavour, random);
        roomy.add(key);
        tight.add(key);
      }
    }
    const Set expected = roomy.build();
    expected.verify();
    EXPECT_EQ(tight.save(scratch.path("table")).keys, expected.info().keys);
    EXPECT_TRUE(scratch.read("table") == bytes_of(expected)) << flavour.name;
    EXPECT_TRUE(bytes_of(tight.build()) == bytes_of(expected)) << flavour.name;
    EXPECT_EQ(scratch.names(), std::set<std::string>{"table"});
  }
}

TEST(SetBuilder, WidensTheUniverseForLaterKeys) {
  SetBuilder builder(KeyType::hex);
  std::vector<Key> keys;
  for (const auto& [digits, bits] :
       {std::pair{8U, 32U}, {9, 64}, {17, 128}, {39, 160}, {64, 256}}) {
    keys.push_back(Key::parse(KeyType::hex, std::string(digits, 'f')));
    builder.add(keys.back());
    const Set table = builder.build();
    EXPECT_EQ(table.info().universe_bits, bits);
    for (const Key& key : keys) EXPECT_TRUE(table.contains(key));
  }
}

}  // namespace
}  // namespace bitprobe
