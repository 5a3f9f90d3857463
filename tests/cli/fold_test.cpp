// Folded tables, and the versions of Unicode that they may have been built with.

#include <xxhash.h>

#include <algorithm>
#include <cstring>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

const std::string golden = BITPROBE_SOURCE_DIR "/tests/golden/";

/// A table as a program of another version would have marked it. The offsets are
/// those of docs/file-format.md.
std::string with_unicode(std::string file, char major) {
  std::uint64_t header_bytes = 0;
  std::uint64_t sections = 0;
  std::memcpy(&header_bytes, &file[16], 8);
  std::memcpy(&sections, &file[32], 8);
  file[48 + 24 * sections + 14] = major;
  const std::uint64_t checksum = XXH3_64bits(file.data(), header_bytes - 8);
  std::memcpy(&file[header_bytes - 8], &checksum, 8);
  return file;
}

TEST(Fold, ATableRecordsItsUnicodeAndAnswersWithoutANotice) {
  const test::Shell shell;
  shell.ok("bitprobe build --fold -o t.bp " + golden +
           "fold.txt; echo a | bitprobe build -o plain.bp");
  shell.ok(R"(bitprobe info t.bp --json | grep '"unicode_version": "15.0"')");
  shell.ok(R"(bitprobe info plain.bp --json | grep '"unicode_version": null')");
  const test::Outcome outcome = shell.run("bitprobe query -c t.bp " + golden + "fold.txt");
  EXPECT_EQ(outcome.out + outcome.err, "10\n");
}

TEST(Fold, ATableWithoutAVersionIsDoubtedOnlyForUnsettledCharacters) {
  const test::Shell shell;
  const std::string query = "bitprobe query -c " + golden + "exact-unversioned.fold.bp ";
  const test::Outcome settled = shell.run(query + "-k STRASSE -k École -k σοφος");
  EXPECT_EQ(settled.out + settled.err, "3\n");
  for (const char* key : {"\ua7cb", "\uac00\u11a7"}) {
    const test::Outcome later = shell.run(query + "-k " + key + " -k " + key);
    EXPECT_EQ(later.out, "2\n");
    EXPECT_NE(later.err.find("does not record its version of Unicode"), std::string::npos);
    EXPECT_EQ(std::ranges::count(later.err, '\n'), 1);
  }
}

TEST(Fold, ATableOfAnotherVersionIsDoubtedForAllButAscii) {
  const test::Shell shell;
  shell.ok("bitprobe build --fold --kind one-probe --seed 1 -o t.bp " + golden + "fold.txt");
  const std::string older = shell.write("older.bp", with_unicode(shell.read("t.bp"), 14));
  for (const std::string command : {"bitprobe query ", "bitprobe probe "}) {
    EXPECT_EQ(shell.run(command + older + " -k STRASSE").err, "");
    const test::Outcome outcome = shell.run(command + older + " -k École");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.err.find("folded by Unicode 14.0"), std::string::npos) << outcome.err;
  }
}

}  // namespace
}  // namespace bitprobe
