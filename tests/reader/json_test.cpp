#include <bitprobe/base/random.hpp>

#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "reader/read.hpp"

namespace bitprobe::test {
namespace {

using enum KeyType;

TEST(Json, APathGoesThroughObjectsAndArrays) {
  const std::string lines = R"({"a":{"b":1},"id.orig":2,"list":[{"x":3},{"x":[4,"5"]}],"ab":6})"
                            "\n";
  for (const auto& [path, keys] :
       std::vector<std::pair<const char*, Lines>>{{"a.b", {"1"}},
                                                  {".a.b", {"1"}},
                                                  {"id.orig", {"2"}},
                                                  {"ab", {"6"}},
                                                  {"list[].x", {"3", "+4", "+5"}},
                                                  {"list.x[]", {"3", "+4", "+5"}}}) {
    const Result result = read(lines, as(integer, path));
    EXPECT_EQ(result.keys, keys) << path;
    EXPECT_EQ(result.notices, "");
  }
  EXPECT_EQ(read("[\"a\",\n\"b\"]", as(text, "[]")).keys, (Lines{"a", "b"}));
  EXPECT_EQ(read("[\n{\"k\":-1},\n{\"k\":2}\n]\n", as(signed_integer, "k")).keys,
            (Lines{"-1", "2"}));
  EXPECT_EQ(read("{\"list\": []}", as(ip, "list[].x")).keys, Lines{});
  EXPECT_TRUE(refused(lines, as(integer, "a"), "is an object"));
  EXPECT_TRUE(refused(lines, as(integer, "b", true), "keys has no field named 'b'"));
}

TEST(Json, EscapesAreUndoneInNamesAndValuesAndNumbersKeepTheirDigits) {
  EXPECT_EQ(read(R"({"\u006b":"a\"\\\/\n\u00e9\ud83d\ude00","x":"\ud800"})", as(text, "k")).keys,
            Lines{"a\"\\/\n\u00e9\U0001f600"});
  const std::string wide = "340282366920938463463374607431768211455";
  EXPECT_EQ(read("{\"k\":" + wide + "}", as(text, "k")).keys, Lines{wide});
  EXPECT_EQ(read("{\"x\":" + wide + ",\"k\":18446744073709551615}", as(integer, "k")).keys,
            Lines{"18446744073709551615"});
}

TEST(Json, WhatHoldsNoKeyIsCounted) {
  const std::string lines = "{\"k\":1}\n\n{\"k\":null}\n{\"x\":2}\r\n\xef\xbb\xbf{\"k\":3}";
  const Result result = read(lines, as(integer, "k"));
  EXPECT_EQ(result.keys, (Lines{"1", "3"}));
  EXPECT_TRUE(result.said("1 empty cell was skipped (line 3"));
  EXPECT_TRUE(result.said("1 object lacks the field and was skipped (line 4"));
  EXPECT_EQ(read(lines, as(integer, "k", true)).keys,
            (Lines{"1", "!", "!{\"k\":null}", "!{\"x\":2}", "3"}));
  EXPECT_TRUE(read("{\"p\":[\n{\"v4\":1},\n{\"v6\":2}]}", as(integer, "p[].v4")).said("(line 3"));
}

TEST(Json, DocumentsMayFollowOneAnotherAndNameTheLineOfABadKey) {
  EXPECT_EQ(read("{\n \"k\": 1\n}\n{\n \"k\": 2\n}{\"k\":3}\n", as(integer, "k")).keys,
            (Lines{"1", "2", "3"}));
  EXPECT_TRUE(refused("{\"k\":[\n1,\r\n\"x\"]}", as(integer, "k"), "keys:3: 'x'"));
  EXPECT_TRUE(refused("{\"k\":[\n1,\ntru]}", as(integer, "k"), "keys:3: the document is not JSON"));
  EXPECT_TRUE(refused("{\n\"k\":1}\nmore", as(integer, "k"), "keys:3: 'more' follows"));
}

TEST(Json, ADocumentMayBeOneLineOfMegabytes) {
  std::string document = "{\"k\":[0";
  for (int i = 1; i < 300000; ++i) document += ',' + std::to_string(i);
  const Lines keys = read(document + "]}", as(integer, "k[]")).keys;
  ASSERT_EQ(keys.size(), 300000U);
  EXPECT_EQ(keys.back(), "299999");
}

TEST(Json, TwoFieldsMakeARange) {
  ReadOptions options = as(ip, "r[].from");
  options.last_column = "r[].to";
  EXPECT_EQ(read(R"({"r":[{"to":"10.0.0.3","from":"10.0.0.0"}]})", options).keys,
            Lines{"10.0.0.0/30"});
  EXPECT_TRUE(refused(R"({"r":[{"from":"10.0.0.0"},{"to":"10.0.0.3"}]})", options, "is missing"));
}

TEST(Json, ACutTextIsAlwaysAnError) {
  const std::string last = R"({"k":2,"x":["a\"]",{"y":null}]})";
  for (const std::string before : {"{\"k\":1}\n", "{\n\"k\":1}\n"}) {
    for (std::size_t size = 1; size < last.size(); ++size) {
      ReadOptions options = as(integer, "k", size % 2 == 0);
      options.skip_bad = true;
      EXPECT_TRUE(refused(before + last.substr(0, size), options, "cut short", ErrorCode::damaged))
          << size;
    }
  }
  EXPECT_TRUE(refused("{\"k\":1}\n{\"k\":\n", as(integer, "k", true), "keys:2: "));
}

TEST(Json, OnlySkipBadPassesOverALineThatIsNotJson) {
  const std::string lines = "{\"k\":1}\n{\"k\":2,\"x\":tru}\nwarning\n{\"k\":4}\n";
  ReadOptions options = as(integer, "k");
  EXPECT_TRUE(refused(lines, options, "keys:2: "));
  EXPECT_TRUE(refused("// note\n{\"k\":1,\"x\":2}\n", options, "remove the lines before the JSON"));
  options.skip_bad = true;
  EXPECT_EQ(read(lines, options).keys, (Lines{"1", "4"}));
  EXPECT_TRUE(read(lines, options).said("2 lines are not keys and were skipped"));
}

TEST(Json, NestingAndSizeHaveLimits) {
  const auto nested = [](std::size_t depth) {
    return "{\"k\":" + std::string(depth - 1, '[') + "7" + std::string(depth - 1, ']') + "}\n";
  };
  const ReadOptions options = as(integer, "k");
  EXPECT_EQ(read(nested(deepest_json), options).keys, Lines{"7"});
  EXPECT_TRUE(refused(nested(deepest_json + 1), options, "keys:1: ", ErrorCode::too_large));
  EXPECT_TRUE(refused(nested(2) + nested(400000), options, "keys:2: ", ErrorCode::too_large));
  EXPECT_TRUE(refused(nested(2) + nested(longest_line), options, "1 MiB", ErrorCode::too_large));
  EXPECT_TRUE(refused("{\"k\":\"" + std::string(longest_json_document, 'a'), options, "128 MiB",
                      ErrorCode::too_large));
}

/// The line before it is of the same shape, so one without escapes meets the fast path.
void expect_changed_lines_are_judged_as_by_a_peer(const std::string& line) {
  constexpr std::string_view letters = "{}[]\",:\\ 0-.etn";
  Random random(1);
  int taken = 0;
  for (int i = 0; i < 20000; ++i) {
    std::string changed = line;
    for (std::uint64_t edits = 1 + random.below(2); edits > 0; --edits) {
      const std::size_t at = 1 + random.below(changed.size() - 1);
      changed.replace(at, random.below(2), random.below(2), letters[random.below(letters.size())]);
    }
    bool sound = true;
    Lines keys;
    try {
      keys = read(concat(line, '\n', changed, '\n'), as(text, "k")).keys;
    } catch (const Error&) {
      sound = false;
    }
    // The peer also refuses a number that no double holds.
    if (changed.find("e30") != changed.npos && sound) continue;
    ASSERT_EQ(sound, nlohmann::json::accept(changed)) << changed;
    if (!sound) continue;
    ++taken;
    const nlohmann::json value = nlohmann::json::parse(changed)["k"];
    ASSERT_EQ(keys, value.is_string() && !value.get<std::string>().empty() ? (Lines{"v", value})
                                                                           : Lines{"v"})
        << changed;
  }
  EXPECT_GT(taken, 2000);
  EXPECT_LT(taken, 18000);
}

TEST(Json, AChangedLineIsTakenExactlyWhenAnotherParserTakesIt) {
  const std::string start = R"({"n":1,"k":"v","a":[1,-2.5e3,true,{"b":null,"c":[]}],"o":{},"s":"x)";
  expect_changed_lines_are_judged_as_by_a_peer(start + R"(\ny\u00e9"})");
  expect_changed_lines_are_judged_as_by_a_peer(start + R"(y"})");
}

TEST(Json, LogsThatStartWithABracketAreNotJson) {
  for (const char* start : {"[2024-01-02]", "[17]", "[::1]:80", "{a}", "[main]"}) {
    const Result result = read(std::string(start) + " 7\n", as(integer, "2"));
    EXPECT_EQ(result.keys, Lines{"7"});
    EXPECT_EQ(result.notices, "") << start;
  }
}

}  // namespace
}  // namespace bitprobe::test
