// Key files as the real packers write them.

#include <bitprobe/base/error.hpp>
#include <bitprobe/keys/reader.hpp>

#include <optional>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

/// A command that packs standard input.
class Archives : public ::testing::TestWithParam<std::string>, protected test::Shell {
 protected:
  [[nodiscard]] static bool is_zip() { return GetParam().starts_with("zip"); }
};

/// The lines of `content`, or nothing if it is refused in a message that names the file.
std::optional<std::string> lines_of(const std::string& content) {
  std::string lines;
  try {
    KeyReader reader(content, "packed", {});
    for (auto records = reader.next(); !records.empty(); records = reader.next()) {
      for (const KeyRecord& record : records) lines.append(record.line) += '\n';
    }
  } catch (const Error& error) {
    EXPECT_TRUE(std::string(error.what()).starts_with("packed")) << error.what();
    return std::nullopt;
  }
  return lines;
}

TEST_P(Archives, GiveTheTableOfThePlainFileFromAPathOrAPipe) {
  ok("seq 200000 >plain; bitprobe build plain --keys int -o want; " + GetParam() +
     R"( <plain >packed
     bitprobe build packed --keys int -o got; cmp want got
     cat packed | bitprobe build --keys int -o got; cmp want got
     bitprobe query want packed | cmp - plain)");
  EXPECT_TRUE(refuses("(cat packed; seq 100) | bitprobe build -o t", "standard input: "));
  if (is_zip()) {
    EXPECT_TRUE(refuses("cat packed packed | bitprobe build -o t", "standard input: "));
    return;
  }
  ok("seq 5 | " + GetParam() + " >joined; : | " + GetParam() + " >>joined; cat packed >>joined");
  EXPECT_EQ(ok("bitprobe query want joined -c"), "200005\n");
}

TEST_P(Archives, NoCutAndNoChangedBitGivesOtherKeys) {
  const std::string plain = ok("seq 40");
  const std::string packed = ok("seq 40 | " + GetParam());
  ASSERT_EQ(lines_of(packed), plain);
  // Past the mark, by which alone an archive is known.
  for (std::size_t size = 4; size < packed.size(); ++size) {
    EXPECT_EQ(lines_of(packed.substr(0, size)), std::nullopt) << size;
  }
  for (std::size_t bit = 80; bit < 8 * packed.size(); bit += 3) {
    std::string changed = packed;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ 1 << bit % 8);
    EXPECT_EQ(lines_of(changed).value_or(plain), plain) << bit;
  }
}

TEST_P(Archives, TheLimitOnALineHoldsAfterUnpacking) {
  ok("head -c 3000000 /dev/zero | tr '\\0' a | " + GetParam() + " >bomb");
  EXPECT_TRUE(refuses("bitprobe build bomb -o t", "bomb:1: this line is longer than the limit"));
}

INSTANTIATE_TEST_SUITE_P(Packers, Archives,
                         ::testing::Values("gzip", "zstd", "zstd --long=28", "xz -1", "bzip2",
                                           "zip -q"));

TEST(Archive, AZipHoldsOneFileBesideFoldersAndWhatMacosAdds) {
  const test::Shell shell;
  shell.ok("mkdir d __MACOSX; seq 3 >d/keys; echo x >__MACOSX/._keys; zip -qr one.zip d __MACOSX");
  EXPECT_EQ(shell.ok("bitprobe build one.zip --keys int -o t; bitprobe dump t | sort"),
            "1\n2\n3\n");
  shell.ok(
      "echo 4 >more; zip -q two.zip d/keys more; zip -qP secret locked.zip more; "
      "echo x >'[Content_Types].xml'; zip -q book.zip ./*.xml; gzip <one.zip >nested");
  EXPECT_TRUE(shell.refuses("bitprobe build two.zip -o t", "two.zip is a zip archive of 2 files"));
  EXPECT_TRUE(shell.refuses("bitprobe build locked.zip -o t", "password"));
  EXPECT_TRUE(shell.refuses("bitprobe build book.zip -o t", "workbook"));
  EXPECT_TRUE(shell.refuses("bitprobe build nested -o t", "unpack it once first"));
}

TEST(Archive, ZstdMayStartWithAFrameToSkip) {
  EXPECT_EQ(test::Shell().ok(R"({ printf '\x50\x2a\x4d\x18\1\0\0\0x'; echo 7 | zstd; } |
                                bitprobe build --keys int -o t; bitprobe dump t)"),
            "7\n");
}

}  // namespace
}  // namespace bitprobe
