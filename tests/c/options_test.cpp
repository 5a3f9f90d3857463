#include <bitprobe/bitprobe.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "support/scratch.hpp"

namespace {

/// bitprobe_options as programs that were compiled against 0.1.0 pass it. It must never change.
struct ReleasedOptions {
  std::size_t size;
  const char* kind;
  double error;
  std::uint64_t seed;
  std::uint64_t max_size;
  std::uint32_t universe_bits;
  std::uint32_t threads;
  std::uint32_t has_seed;
  std::uint32_t one_sided;
  std::uint64_t fold;
};

constexpr ReleasedOptions released{64, "one-probe", 0.125, 77, 1 << 20, 0, 1, 1, 1, 1};
static_assert(sizeof released == released.size);

/// The table of the key "PEAR", or "" if the options are refused as invalid.
std::string table_from(const void* options) {
  const bitprobe::test::Scratch scratch;
  const bitprobe_key key{"PEAR", 4};
  bitprobe_set* set = nullptr;
  const bitprobe_status status =
      bitprobe_build("text", &key, 1, static_cast<const bitprobe_options*>(options), &set);
  if (status == BITPROBE_INVALID_ARGUMENT) return "";
  EXPECT_EQ(bitprobe_save(set, scratch.path("t").c_str()), BITPROBE_OK) << status;
  bitprobe_close(set);
  return scratch.read("t");
}

/// The released struct with another size, before bytes that no field would accept.
std::string table_from_size(std::size_t size) {
  ReleasedOptions options = released;
  options.size = size;
  std::vector<unsigned char> bytes(4096, 0xff);
  std::memcpy(bytes.data(), &options, std::clamp(size, sizeof size, sizeof options));
  return table_from(bytes.data());
}

TEST(COptions, TheReleasedStructAndShorterOnesTakeDefaultsForWhatTheyLack) {
  bitprobe_options options = BITPROBE_OPTIONS_INIT;
  const auto expect_same_at = [&](std::size_t size) {
    const std::string expected = table_from(&options);
    EXPECT_FALSE(expected.empty());
    EXPECT_TRUE(table_from_size(size) == expected) << size;
  };
  expect_same_at(offsetof(ReleasedOptions, kind));
  options.kind = released.kind;
  options.error = released.error;
  options.seed = released.seed;
  options.max_size = released.max_size;
  options.threads = released.threads;
  options.has_seed = released.has_seed;
  expect_same_at(offsetof(ReleasedOptions, one_sided));
  options.one_sided = released.one_sided;
  expect_same_at(offsetof(ReleasedOptions, fold));
  options.fold = released.fold;
  expect_same_at(sizeof released);
}

TEST(COptions, AProbeMayReadAByte) {
  bitprobe_options options = BITPROBE_OPTIONS_INIT;
  options.kind = "one-probe";
  options.has_seed = 1;
  std::vector<std::uint64_t> keys(3000);
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = i << 40;
  bitprobe_set* set = nullptr;
  options.probe_bits = 4;
  ASSERT_EQ(bitprobe_build_u64(keys.data(), keys.size(), &options, &set),
            BITPROBE_INVALID_ARGUMENT);
  options.probe_bits = 8;
  ASSERT_EQ(bitprobe_build_u64(keys.data(), keys.size(), &options, &set), BITPROBE_OK);
  const bitprobe::test::Scratch scratch;
  ASSERT_EQ(bitprobe_save(set, scratch.path("t").c_str()), BITPROBE_OK);
  EXPECT_LT(scratch.read("t").size() * 8, 1000 * keys.size());
  // A member says yes at least three times in four, and 2,130 is five deviations below that.
  std::vector<std::uint8_t> answers(keys.size());
  ASSERT_EQ(bitprobe_query_many_u64(set, keys.data(), keys.size(), 1, answers.data()), BITPROBE_OK);
  EXPECT_GT(std::ranges::count(answers, 1), 2130);
  bitprobe_close(set);
}

TEST(COptions, ASizeThatCutsAFieldOrIsOfALaterReleaseIsRefused) {
  for (const std::size_t size : {std::size_t{0}, std::size_t{4}, std::size_t{12}, std::size_t{63},
                                 sizeof(bitprobe_options) + 8, SIZE_MAX}) {
    EXPECT_EQ(table_from_size(size), "") << size;
    EXPECT_NE(std::string(bitprobe_last_error()).find("BITPROBE_OPTIONS_INIT"), std::string::npos);
  }
}

}  // namespace
