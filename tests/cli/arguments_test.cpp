#include <gtest/gtest.h>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

TEST(Arguments, AChainOfOperatorsGroupsFromTheRightAndNeedsNoStack) {
  const test::Shell shell;
  const std::string build = "seq 10 | bitprobe build --keys int --kind bloom --seed 1 ";
  shell.ok(build + "--error 0.001953125 -o decimal");
  // 1 / 2^(3^(2^(1^...))) is 1/512. Linux allows an argument 128 KiB.
  shell.ok("chain=1/2^3^2$(printf '^1%.0s' $(seq 60000)); ulimit -S -s 1024\n" + build +
           "--error $chain -o chain");
  EXPECT_TRUE(shell.read("chain") == shell.read("decimal"));
  for (const char* broken : {"/2", "1/", "1//2", "1/x^2"}) {
    EXPECT_TRUE(shell.refuses(build + "-o t --error " + broken, "takes a number"));
  }
}

}  // namespace
}  // namespace bitprobe
