// Folding gives the same bytes under every utf8proc from 2.8 on.

#include <bitprobe/keys/key.hpp>

#include <dlfcn.h>
#include <gtest/gtest.h>
#include <utf8proc.h>
#include <xxhash.h>

#include <array>
#include <string>

#include "base/fail.hpp"

#include "keys/fold.hpp"

/// Stands before the library's own, and knows one character of Unicode 16.0 whatever that knows:
/// the capital letter rams horn.
extern "C" utf8proc_ssize_t utf8proc_decompose_char(utf8proc_int32_t codepoint,
                                                    utf8proc_int32_t* dst, utf8proc_ssize_t bufsize,
                                                    utf8proc_option_t options,
                                                    int* last_boundclass) {
  static const auto linked = reinterpret_cast<decltype(&utf8proc_decompose_char)>(
      dlsym(RTLD_NEXT, "utf8proc_decompose_char"));
  return linked(codepoint == 0xa7cb ? 0x264 : codepoint, dst, bufsize, options, last_boundclass);
}

namespace bitprobe {
namespace {

class Folding : public ::testing::Test {
  void SetUp() override {
    if (fold_version() < settled_unicode) GTEST_SKIP() << "utf8proc is older than 2.8";
  }
};

TEST_F(Folding, KeepsCharactersThatCameAfterUnicode15) {
  EXPECT_EQ(fold_text("A\ua7cbÉ"), "a\ua7cbé");
  // An outlined A, a pair that composes, and a mark that a dot below would go before.
  for (const std::string text : {"\U0001ccd6", "\U000105d2\u0307", "x\u0897\u0323"}) {
    EXPECT_EQ(fold_text(text), text);
  }
}

TEST_F(Folding, DeletesIgnorableCharacters) {
  EXPECT_EQ(fold_text("co\u00adop\u200b\u200d\ufe0f"), "coop");
  EXPECT_EQ(fold_text("\uac00\u11a7 \uac01\u11a7"), "\uac00 \uac01\u11a7");
}

TEST_F(Folding, TreatsEveryCodePointAsUtf8proc28Does) {
  std::string all;
  for (utf8proc_int32_t point = 0; point < 0x110000; ++point) {
    if (!utf8proc_codepoint_valid(point)) continue;
    std::array<utf8proc_uint8_t, 4> bytes{};
    const std::string own(bytes.begin(), bytes.begin() + utf8proc_encode_char(point, bytes.data()));
    // After a syllable, and between marks, so that its combining class counts too.
    all += fold_text(concat("\uac00", own, "a\u0301", own, "\u0323."));
  }
  // Of utf8proc_NFKC_Casefold() in utf8proc 2.8.0, with U+0085, U+1680, U+2028 and U+2029 as
  // spaces.
  EXPECT_EQ(XXH3_64bits(all.data(), all.size()), 0x825381ab063d6c31U);
}

}  // namespace
}  // namespace bitprobe
