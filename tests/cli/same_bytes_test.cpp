// What the command stores and chooses must not depend on the C library's last digit.

#include <regex>
#include <sstream>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

TEST(SameBytes, ATableDoesNotDependOnWhichCodeTheCLibrarySelects) {
  // With and without fused multiplication, glibc differs on this table's failure probability.
  test::Shell().ok(R"(
    build() { seq 46518 | bitprobe build --keys int --universe-bits 64 --kind one-probe --seed 1 -o "$1"; }
    build usual.bp
    GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2 build plain.bp
    cmp usual.bp plain.bp)");
}

TEST(SameBytes, NothingCallsAFunctionThatTheCLibraryMayRoundAsItLikes) {
  const std::regex inexact(
      "_*(log(2|10|1p)?|exp(2|10|m1)?|pow|[lt]gamma|erfc?|cbrt|hypot|a?(sin|cos|tan)h?|atan2|"
      "sincos)"
      "[fl]?(_r)?(_finite)?(@.*)?");
  std::istringstream symbols(test::Shell().ok("nm --undefined-only '" BITPROBE_ARCHIVE
                                              "' '" BITPROBE_COMMAND_DIR "/bitprobe'"));
  int count = 0;
  for (std::string symbol; symbols >> symbol; ++count) {
    EXPECT_FALSE(std::regex_match(symbol, inexact)) << symbol << ": use base/elementary.hpp";
  }
  EXPECT_GT(count, 1000);
}

}  // namespace
}  // namespace bitprobe
