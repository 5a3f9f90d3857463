#include <bitprobe/bitprobe.hpp>

#include <gtest/gtest.h>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

class Faults : public ::testing::Test, protected test::Shell {
 protected:
  Faults() {
    ok("seq 100000 >keys; echo old | bitprobe build -o t");
    old_ = read("t");
  }

  void expect_only_the_old_table() const {
    EXPECT_TRUE(read("t") == old_);
    EXPECT_EQ(names(), (std::set<std::string>{"keys", "t"}));
  }

 private:
  std::string old_;
};

TEST_F(Faults, AFailedWriteLeavesTheOldTable) {
  // A limit on file size fails a write as a full disk does.
  for (const std::string budget : {"", " --memory 64K"}) {
    EXPECT_TRUE(refuses("ulimit -f 16; bitprobe build keys -o t" + budget, "cannot write"));
    expect_only_the_old_table();
  }
  EXPECT_TRUE(refuses("bitprobe build keys -o /dev/full", "No space left"));
}

TEST_F(Faults, ABadKeyHalfwayLeavesTheOldTable) {
  EXPECT_TRUE(
      refuses("(cat keys; echo 1x) | bitprobe build --keys int --memory 64K -o t", "100001"));
  expect_only_the_old_table();
}

TEST_F(Faults, ASignalInMidBuildLeavesTheOldTable) {
  for (const auto& [name, status] :
       {std::pair{"INT", "130\n"}, {"TERM", "143\n"}, {"KILL", "137\n"}}) {
    // The pipe holds less than the keys, so the build has spilled by the time that cat ends.
    const test::Outcome outcome =
        run("set -m; coproc { exec env --default-signal bitprobe build --memory 64K -o t; }; "
            "id=$COPROC_PID\n"
            "cat keys >&\"${COPROC[1]}\"; kill -" +
            std::string(name) + " $id; wait $id; echo $?");
    EXPECT_EQ(outcome.out, status);
    expect_only_the_old_table();
  }
}

TEST_F(Faults, AReaderKeepsTheTableThatItOpened) {
  const Set old = Set::open(path("t"));
  ok("bitprobe build keys -o t");
  EXPECT_TRUE(old.contains("old"));
  old.verify();
  EXPECT_FALSE(Set::open(path("t")).contains("old"));
}

TEST_F(Faults, ARebuildKeepsPermissionsAndLinks) {
  EXPECT_EQ(ok("chmod 640 t; ln -s t link; bitprobe build keys -o link; stat -c '%a %F' t link"),
            "640 regular file\n777 symbolic link\n");
  EXPECT_EQ(ok("bitprobe build keys -o - | cmp - t && bitprobe query link -k 5"), "5\n");
}

TEST_F(Faults, AClosedPipeIsQuietAndAFullOutputIsNot) {
  ok("bitprobe build keys -o t");
  for (const std::string command : {"bitprobe query t keys", "bitprobe dump t"}) {
    for (const std::string handling : {"trap '' PIPE; ", ""}) {
      EXPECT_EQ(run(handling + command + " | head -n 1").err, "");
    }
  }
  for (const std::string command :
       {"query t keys", "query t -c -k 1", "dump t", "info t", "--help"}) {
    EXPECT_TRUE(refuses("bitprobe " + command + " >/dev/full", "standard output"));
  }
}

TEST_F(Faults, AKindThatCannotSpillSaysSo) {
  EXPECT_TRUE(refuses("bitprobe build keys -o t --memory 64K --kind one-probe", "--memory"));
  expect_only_the_old_table();
  ok("bitprobe build keys -o t --memory 64K; bitprobe build keys -o - | cmp - t");
}

}  // namespace
}  // namespace bitprobe
