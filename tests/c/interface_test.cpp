#include <bitprobe/bitprobe.h>

#include <gtest/gtest.h>

#include <array>
#include <string>

#include "support/scratch.hpp"

namespace {

using Answers = std::array<std::uint8_t, 3>;

TEST(CInterface, BuildsSavesOpensAndQueriesIntegers) {
  const bitprobe::test::Scratch scratch;
  const std::array<std::uint64_t, 3> keys{900, 5, 900};
  const std::array<std::uint64_t, 3> asked{5, 6, 900};
  bitprobe_set* set = nullptr;
  ASSERT_EQ(bitprobe_build_u64(keys.data(), keys.size(), nullptr, &set), BITPROBE_OK);
  ASSERT_EQ(bitprobe_save(set, scratch.path("t").c_str()), BITPROBE_OK);
  bitprobe_close(set);
  ASSERT_EQ(bitprobe_open(scratch.path("t").c_str(), 0, &set), BITPROBE_OK);
  EXPECT_EQ(bitprobe_key_count(set), 2U);
  EXPECT_STREQ(bitprobe_kind(set), "exact");
  EXPECT_STREQ(bitprobe_key_type(set), "int");
  Answers answers{};
  EXPECT_EQ(bitprobe_contains_many_u64(set, asked.data(), 3, answers.data()), BITPROBE_OK);
  EXPECT_EQ(answers, (Answers{1, 0, 1}));
  EXPECT_EQ(bitprobe_contains_u64(set, 6, &answers[0]), BITPROBE_OK);
  EXPECT_EQ(bitprobe_contains(set, "005", 3, &answers[1]), BITPROBE_OK);
  EXPECT_EQ(bitprobe_query_u64(set, 7, 1, &answers[2]), BITPROBE_OK);
  EXPECT_EQ(answers, (Answers{0, 1, 0}));
  EXPECT_EQ(bitprobe_query_many_u64(set, asked.data(), 3, 1, answers.data()), BITPROBE_OK);
  EXPECT_EQ(answers, (Answers{1, 0, 1}));
  bitprobe_close(set);

  const std::string bytes = scratch.read("t");
  ASSERT_EQ(bitprobe_view(bytes.data(), bytes.size(), BITPROBE_NO_VERIFY, &set), BITPROBE_OK);
  EXPECT_EQ(bitprobe_key_count(set), 2U);
  bitprobe_close(set);
}

TEST(CInterface, FollowsItsOptionsOnText) {
  const std::array<bitprobe_key, 3> keys{{{"a\0b", 3}, {"PEAR", 4}, {"a", 1}}};
  bitprobe_options options = BITPROBE_OPTIONS_INIT;
  options.kind = "one-probe";
  options.fold = 1;
  options.one_sided = 1;
  options.has_seed = 1;
  bitprobe_set* set = nullptr;
  ASSERT_EQ(bitprobe_build("text", keys.data(), 2, &options, &set), BITPROBE_OK);
  EXPECT_STREQ(bitprobe_kind(set), "one-probe");
  Answers answers{};
  EXPECT_EQ(bitprobe_contains_many(set, keys.data(), 3, answers.data()), BITPROBE_OK);
  EXPECT_EQ(answers, (Answers{1, 1, 0}));
  answers = {};
  EXPECT_EQ(bitprobe_query_many(set, keys.data(), 2, 1, answers.data()), BITPROBE_OK);
  EXPECT_EQ(bitprobe_query(set, "pear", 4, 1, &answers[2]), BITPROBE_OK);
  EXPECT_EQ(answers, (Answers{1, 1, 1}));
  EXPECT_EQ(bitprobe_contains_u64(set, 1, answers.data()), BITPROBE_WRONG_KEY_TYPE);
  bitprobe_close(set);
}

TEST(CInterface, ReportsFailuresByCodeAndMessage) {
  const bitprobe_key key{"10.0.0.256", 10};
  bitprobe_options options = BITPROBE_OPTIONS_INIT;
  bitprobe_set* set = nullptr;
  std::uint8_t answer = 0;
  EXPECT_EQ(bitprobe_build("ip", &key, 1, nullptr, &set), BITPROBE_BAD_KEY);
  EXPECT_NE(std::string(bitprobe_last_error()).find("10.0.0.256"), std::string::npos);
  EXPECT_EQ(bitprobe_open("/no/such/table", 0, &set), BITPROBE_IO);
  EXPECT_EQ(bitprobe_view(key.data, key.size, 0, &set), BITPROBE_DAMAGED);
  EXPECT_EQ(bitprobe_build_u64(nullptr, 1, nullptr, &set), BITPROBE_INVALID_ARGUMENT);
  EXPECT_EQ(bitprobe_build_u64(nullptr, 0, nullptr, nullptr), BITPROBE_INVALID_ARGUMENT);
  EXPECT_EQ(bitprobe_contains_u64(nullptr, 1, &answer), BITPROBE_INVALID_ARGUMENT);
  options.max_size = 1;
  EXPECT_EQ(bitprobe_build_u64(nullptr, 0, &options, &set), BITPROBE_TOO_LARGE);
  options.size = 0;
  EXPECT_EQ(bitprobe_build_u64(nullptr, 0, &options, &set), BITPROBE_INVALID_ARGUMENT);
  EXPECT_EQ(set, nullptr);
  bitprobe_close(nullptr);
}

}  // namespace
