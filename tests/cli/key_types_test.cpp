// Signed keys, host names and spelled digests through the commands, and queries of logs.

#include <bitprobe/base/random.hpp>
#include <bitprobe/bitprobe.hpp>

#include "cli/shell.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

class KeyTypes : public ::testing::Test, protected test::Shell {};

TEST_F(KeyTypes, SignedKeysAreSortedSketchedAndProbed) {
  ok("printf '%s\\n' 3 -9223372036854775808 -1 0 >keys");
  EXPECT_EQ(ok("bitprobe build keys --keys signed --kind sorted -o t; bitprobe dump t"),
            "-9223372036854775808\n-1\n0\n3\n");
  EXPECT_EQ(ok("seq -2 3 | bitprobe query t; bitprobe query t -k -1"), "-1\n0\n3\n-1\n");
  ok("bitprobe build keys --keys signed --kind one-probe -o one; bitprobe probe one keys; "
     "bitprobe verify one --against keys; bitprobe sketch t --capacity 4 -o a; "
     "sed 1d keys | cat - <(echo -7) | bitprobe sketch --keys signed --capacity 4 -o b");
  EXPECT_EQ(run("bitprobe diff a b | LC_ALL=C sort").out, "< 3\n> -7\n");
  EXPECT_TRUE(refuses("bitprobe build keys --keys signed --universe-bits 32 -o t", "64 bits"));
}

TEST_F(KeyTypes, SubdomainsMatchAtLabelBoundariesInEveryKindThatTakesNames) {
  write("asked",
        "example.com\nA.b.Example.com.\nnotexample.com\ncom\nexample.com.evil\n"
        "x.zip:443\n0.0.0.0 ok.example a.example.com\n");
  ok("printf 'example.com\\nzip\\n' >names");
  for (const std::string kind :
       {"exact", "fks", "sorted", "one-probe", "bloom --error 2^-30", "fuse --error 2^-30"}) {
    ok("bitprobe build names --keys domain --seed 1 -o t --kind " + kind);
    EXPECT_EQ(ok("bitprobe query t asked"), "example.com\n") << kind;
    EXPECT_EQ(ok("bitprobe query t asked --subdomains -v --probes 1000"),
              "notexample.com\ncom\nexample.com.evil\n")
        << kind;
    EXPECT_EQ(ok("bitprobe query t asked --subdomains -c -k w.example.com"), "5\n") << kind;
  }
  EXPECT_EQ(ok("bitprobe build names -o t; bitprobe query t --subdomains -k a.zip -k azip"),
            "a.zip\n");
  ok("seq 3 | bitprobe build --keys int -o t");
  EXPECT_TRUE(refuses("bitprobe query t --subdomains -k 1", "--keys domain"));
  EXPECT_TRUE(refuses("bitprobe query t --anywhere -k 1", "--keys ip"));
}

TEST_F(KeyTypes, NamesAreSketchedComparedAndAudited) {
  ok("printf '0.0.0.0 A.example b.example\\n' >hosts; bitprobe build hosts --keys domain -o t; "
     "bitprobe audit t --against hosts; bitprobe compare hosts --keys domain --kinds exact,fks; "
     "bitprobe sketch t --capacity 4 -o a; echo b.example | bitprobe sketch --keys domain "
     "--capacity 4 -o b");
  EXPECT_EQ(run("bitprobe diff a b --against hosts").out, "< a.example\n");
}

TEST(KeyTypesInTheLibrary, AStringIsNormalisedForATableOfNames) {
  BuildOptions options;
  options.key_type = KeyType::domain;
  const Set table = Set::build(std::vector<std::string>{"B\u00fccher.example."}, options);
  const std::vector<std::string_view> asked = {"XN--BCHER-KVA.example", "b\u00fccher.example",
                                               "a b"};
  std::vector<std::uint8_t> answers(3);
  table.contains_many(asked, answers);
  EXPECT_EQ(answers, (std::vector<std::uint8_t>{1, 1, 0}));
  EXPECT_TRUE(table.contains(asked[0]) && table.contains(Key::domain(asked[1])));
  EXPECT_TRUE(
      test::refuses(ErrorCode::bad_key, "'a b'", [&] { return Set::build(asked, options); }));
}

TEST_F(KeyTypes, DumpKeepsASpellingThatAllKeysShare) {
  const auto dumped = [&](const std::string& keys, const std::string& options = "") {
    write("keys", keys);
    return ok("bitprobe build keys --keys hex -o t " + options + "; bitprobe dump t | sort");
  };
  for (const std::string keys :
       {"000000005e6b4b0d3255bfef95601890afd80709\n", "0000abcd\nffffffff\n",
        "00000000-0000-0000-0000-000000000001\n"
        "123e4567-e89b-12d3-a456-426614174000\n",
        "0123456789abcdef0123\n"}) {
    for (const char* options : {"", "--kind sorted", "--kind fks", "--memory 64K"}) {
      EXPECT_EQ(dumped(keys, options), keys);
    }
  }
  EXPECT_EQ(dumped("0000abcd\n00000000ff\n"), "abcd\nff\n");
  EXPECT_EQ(dumped("00FF\n"), "ff\n");
  EXPECT_EQ(dumped("123e4567-e89b-12d3-a456-426614174000\n123e4567e89b12d3a456426614174001\n"),
            "123e4567e89b12d3a456426614174000\n123e4567e89b12d3a456426614174001\n");
}

TEST_F(KeyTypes, DumpSaysWhenAKeyIsNotOneLine) {
  write("keys", R"({"k":"a\nb"})");
  const test::Outcome outcome = run("bitprobe build keys --column k -o t; bitprobe dump t");
  EXPECT_NE(outcome.err.find("1 key holds a line break"), std::string::npos);
}

TEST_F(KeyTypes, AnywhereSelectsTheLinesThatGrepcidrDoes) {
  Random random(1);
  const auto address = [&] {
    const std::uint64_t bits = random();
    return (bits % 4 == 0
                ? Key::ipv6(make_uint128(0x20010db800000000 | bits >> 48, bits >> (bits % 61)))
                : Key::ipv4(static_cast<std::uint32_t>(bits >> 32)))
        .to_string();
  };
  std::string log;
  for (int i = 0; i < 3000; ++i) {
    const std::string first = address();
    log += first + " - - [10/Oct/2024:13:55:36 +0000] \"GET /a.b.c HTTP/1.1\" 200\n";
    log += "Oct 10 13:55:36 gate kernel: MAC=00:1b:44:11:3a:b7 SRC=" + address();
    log += " DST=" + address() + " LEN=60\nno address in 1.2.3\n";
    log += "{\"peer\":\"[" + address() + "]:443\"}\n";
  }
  write("log", log);
  ok(R"(printf '64.0.0.0/2\n2001:db8:0:8000::/49\n' >blocks; bitprobe build blocks --keys ip -o t
        grepcidr -f blocks log >theirs; bitprobe query t log --anywhere | cmp - theirs
        (($(wc -l <theirs) > 2000))
        bitprobe query t log --anywhere -v | cmp - <(grep -vxFf theirs log))");
  EXPECT_EQ(ok("bitprobe query t --anywhere -k 'at 1.1.1.1 or 64.0.0.1'"),
            "at 1.1.1.1 or 64.0.0.1\n");
}

}  // namespace
}  // namespace bitprobe
