// Tables that change under their readers, odd streams, stray keys and unprintable names.

#include <bitprobe/bitprobe.hpp>

#include <gtest/gtest.h>

#include "cli/shell.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

class Inputs : public ::testing::Test, protected test::Shell {
 protected:
  Inputs() {
    ok("seq 100000 >keys; bitprobe build keys --keys int -o first; "
       "bitprobe build keys --keys int --seed 9 -o reseeded; echo 1 | bitprobe build --keys int -o "
       "small");
  }

  /// Asks about one member, runs `change` once that is answered, and asks about 1,000 more.
  [[nodiscard]] test::Outcome query_across(const std::string& options,
                                           const std::string& change) const {
    return run("cp first t; rm -f in out; mkfifo in out; bitprobe query t " + options +
               " <in >out & id=$!\n"
               "exec 3>in 4<out; echo 1 >&3; read -r line <&4; " +
               change + "; seq 1001 2000 >&3; exec 3>&-; wc -l <&4; wait $id");
  }
};

TEST_F(Inputs, AQueryAnswersFromItsTableOrSaysThatItWasOverwritten) {
  for (const std::string change :
       {"cp small t", "cp reseeded t", ": >t",
        "touch -r t when; dd if=reseeded of=t conv=notrunc status=none; touch -r when t"}) {
    const test::Outcome copied = query_across("", change);
    EXPECT_EQ(copied.status, 0) << change;
    EXPECT_EQ(copied.out, "1000\n");
    for (const std::string options : {"--no-verify", "--no-verify -v -k 0 -"}) {
      const test::Outcome mapped = query_across(options, change);
      EXPECT_EQ(mapped.status, 2) << change;
      EXPECT_EQ(mapped.out, "0\n");
      EXPECT_NE(mapped.err.find("t: it was overwritten"), std::string::npos) << mapped.err;
    }
  }
  const test::Outcome renamed = query_across("--no-verify", "cp small next; mv next t");
  EXPECT_EQ(renamed.status, 0);
  EXPECT_EQ(renamed.out, "1000\n");
}

TEST_F(Inputs, ACopyOutlivesItsFileAndASetKnowsWhatBecameOfIt) {
  ok("cp first t");
  const Set copy = Set::open(path("t"), {.copy = true});
  const Set mapped = Set::open(path("t"));
  EXPECT_EQ(mapped.file_state(), FileState::unchanged);
  ok("cp small t");
  EXPECT_EQ(mapped.file_state(), FileState::overwritten);
  EXPECT_EQ(copy.file_state(), FileState::overwritten);
  EXPECT_TRUE(copy.contains(99999));
  copy.verify();
  ok("cp first next; mv next t");
  EXPECT_EQ(copy.file_state(), FileState::replaced);
  ok("rm t");
  EXPECT_EQ(copy.file_state(), FileState::replaced);

  std::string bytes = read("first");
  const Set of_bytes = Set::view(bytes, {.copy = true});
  bytes.assign(bytes.size(), '\0');
  of_bytes.verify();
  EXPECT_EQ(of_bytes.file_state(), FileState::unchanged);
}

TEST_F(Inputs, ATableOnStandardInputStartsWhereTheInputStands) {
  for (const std::string options : {"", " --no-verify"}) {
    EXPECT_EQ(ok("(echo title; cat first) >both; { read -r line; bitprobe query - -k 5" + options +
                 "; } <both"),
              "5\n");
  }
}

TEST_F(Inputs, StandardStreamsNeedNotBlock) {
  // dd sets the flags on the pipes that it shares with the command. The pauses let each run dry or
  // full.
  EXPECT_EQ(ok("(sleep 0.2; head -c 99 first; sleep 0.1; tail -c +100 first) | "
               "(dd iflag=nonblock count=0 status=none; bitprobe query - -k 5)"),
            "5\n");
  for (const std::string command : {"query first keys", "build keys --keys int -o -"}) {
    EXPECT_EQ(ok("(dd oflag=nonblock count=0 status=none; bitprobe " + command +
                 ") | (sleep 0.3; wc -c)"),
              ok("bitprobe " + command + " | wc -c"));
  }
}

TEST_F(Inputs, AuditAndVerifyClaimOnlyWhatTheyKnow) {
  ok("echo 10.0.0.0/2 >wide; echo 10.0.0.0/8 >narrow; bitprobe build wide --keys ip -o t");
  EXPECT_TRUE(refuses("bitprobe audit t --against narrow", "0.0.0.0-63.255.255.255 of the table"));
  ok("bitprobe audit t --against wide");
  const std::string said =
      ok("bitprobe build keys --kind fuse -o t; bitprobe verify t --against keys");
  EXPECT_EQ(said.find("holds"), std::string::npos);
  EXPECT_NE(said.find("a filter cannot show"), std::string::npos);
}

TEST_F(Inputs, AKeyThatWidensTheOthersIsNamed) {
  std::string digests;
  for (int i = 0; i < 20000; ++i)
    digests += std::string(27, 'a') + std::to_string(10000 + i) + '\n';
  const std::string stray = std::string(40000, 'f') + '\n';
  write("last", digests + stray);
  write("early", digests.substr(0, 33) + stray + digests);
  for (const std::string kind : {"exact", "sorted", "bloom"}) {
    const std::string build = "bitprobe build --keys hex --max-size 100M -o t --kind " + kind;
    EXPECT_TRUE(refuses(build + " last", "last:20001: 'ffff"));
    EXPECT_TRUE(refuses(build + " early", "early:2: 'ffff"));
  }
  EXPECT_TRUE(refuses("bitprobe build keys --keys hex --max-size 100M --universe-bits 160000 -o t",
                      "--universe-bits widens"));
  const std::string build = "(cat keys; echo 5000000000) | bitprobe build --keys int -o t";
  EXPECT_NE(run(build).err.find("standard input:100001: '5000000000': this key widens the other "
                                "100000 from 32 to 64 bits"),
            std::string::npos);
  EXPECT_EQ(run(build + " --universe-bits 64").err.find("widens"), std::string::npos);
  EXPECT_EQ(run("seq 4294960000 4294970000 | bitprobe build --keys int -o t").err.find("widen"),
            std::string::npos);

  BuildOptions options;
  options.max_size = 1 << 20;
  std::vector<Key> keys(1000, Key::hex(1));
  keys[6] = Key::digest(std::string(5000, 'x'));
  EXPECT_TRUE(test::refuses(ErrorCode::too_large, "key number 7",
                            [&] { return Set::build(keys, options); }));
}

TEST_F(Inputs, NoControlByteReachesTheTerminal) {
  const std::string name = R"($'a\e[2J\n\xc2\x9b')";
  const std::string shown = R"(a\x1b[2J\x0a\xc2\x9b)";
  EXPECT_TRUE(refuses("bitprobe info " + name, shown));
  EXPECT_TRUE(refuses("bitprobe info first " + name, shown));
  EXPECT_TRUE(refuses("bitprobe query first --strict -k " + name, shown));
  EXPECT_NE(run("bitprobe build keys -o " + name).err.find(shown), std::string::npos);
  EXPECT_TRUE(ok("bitprobe verify " + name).starts_with(shown));
}

}  // namespace
}  // namespace bitprobe
