// Ordinary files that are easy to misread, or to refuse for the wrong cause, as a user meets them.

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

class Misreads : public ::testing::Test, protected test::Shell {
 protected:
  /// Builds `content`, as printf takes it, and returns the sorted keys with a space after each.
  std::string keys(const std::string& content, const std::string& options = "") {
    write("format", content);
    const test::Outcome outcome =
        run("printf -- \"$(cat format)\" >in; bitprobe build in -o t " + options +
            " && bitprobe dump t | LC_ALL=C sort | tr '\\n' ' '");
    messages_ = outcome.err;
    return outcome.status == 0 ? outcome.out : "refused";
  }

  /// The lines of `content` that the table of keys() selects.
  std::string selected(const std::string& content, const std::string& options = "") {
    write("format", content);
    const test::Outcome outcome = run("printf -- \"$(cat format)\" | bitprobe query t " + options);
    messages_ = outcome.err;
    return outcome.out;
  }

  [[nodiscard]] ::testing::AssertionResult says(const std::string& words) const {
    if (messages_.find(words) != std::string::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "it said: " << messages_;
  }

  /// Whether nothing was said of the file `in`.
  [[nodiscard]] bool is_quiet() const { return !says("bitprobe: in"); }

 private:
  std::string messages_;
};

TEST_F(Misreads, AWebLogSplitsAtBlanks) {
  keys("ann");
  EXPECT_EQ(selected(R"(ann GET (X11; Linux)\n)", "--column 1"), "ann GET (X11; Linux)\n");
}

TEST_F(Misreads, ATabBeatsAComma) {
  EXPECT_EQ(keys(R"(ann\tParis, FR\tvip\nbob\tRome, IT\n)", "--column 1"), "ann bob ");
}

TEST_F(Misreads, AShortLastRowLeavesTheColumnsAlone) {
  EXPECT_EQ(keys(R"(ann 1\nbob 2\nEND\n)", "--column 1"), "END ann bob ");
}

TEST_F(Misreads, NamesWithCommasStayWholeAndQueryDoubtsAsBuildDoes) {
  const std::string names = R"(company\nAcme, Inc.\nZed Ltd\n)";
  EXPECT_EQ(keys(names, "--column 1"), "Acme, Inc. Zed Ltd company ");
  EXPECT_TRUE(says("--delimiter ','"));
  EXPECT_EQ(selected(names, "--column 1 -c"), "3\n");
  EXPECT_TRUE(says("--delimiter ','"));
}

TEST_F(Misreads, AQuoteThatSwallowsRowsIsNeverSilent) {
  const std::string rows = R"(id\tname\n1\t"Big\n2\tplain\n3\tpipe 5"\n4\tx\n)";
  EXPECT_EQ(keys(rows, "--keys int --column id"), "1 4 ");
  EXPECT_TRUE(says("--no-quotes"));
  EXPECT_EQ(keys(rows, "--keys int --column id --no-quotes"), "1 2 3 4 ");
  EXPECT_EQ(selected(rows, "--column id -c"), "2\n");
  EXPECT_TRUE(says("--no-quotes"));
}

TEST_F(Misreads, ARowThatStartsLikeACommentIsReported) {
  EXPECT_EQ(keys(R"(ticket id\n#1 100\nx 300\n)", "--keys int --column id"), "300 ");
  EXPECT_TRUE(says("taken for a comment (line 2: '#1 100')"));
}

TEST_F(Misreads, GroupsOfDigitsMayBeColumns) {
  keys(R"(101,102,103\n104,105\n)", "--keys int");
  EXPECT_TRUE(says("read '101,102,103' as 101102103") && says("--column"));
}

TEST_F(Misreads, EveryByteOrderMarkIsDropped) {
  EXPECT_EQ(keys(R"(\xEF\xBB\xBFapple\n\xEF\xBB\xBFplum\n)"), "apple plum ");
  EXPECT_TRUE(is_quiet());
  keys(R"(apple\xEF\xBB\xBFplum\n)");
  EXPECT_TRUE(says("byte-order mark"));
}

TEST_F(Misreads, ZeroBytesAreReported) {
  for (const char* content : {R"(apple\n\xff\xfep\0l\0u\0m\0\n\0)", R"(apple\0plum\0)"}) {
    keys(content);
    EXPECT_TRUE(says("zero bytes") && says("UTF-16"));
  }
  EXPECT_EQ(keys(R"(17\0)"
                 "x\\0",
                 "--keys int"),
            "refused");
  EXPECT_TRUE(says("zero bytes"));
}

TEST_F(Misreads, AnAddressBeforeAnotherMayStartARange) {
  const std::string row = R"(192.0.2.0\t192.0.2.255\t24\n)";
  EXPECT_EQ(keys(row, "--keys ip --column 1"), "192.0.2.0 ");
  EXPECT_TRUE(says("--last-column 2"));
  EXPECT_EQ(keys(row, "--keys ip --column 1 --last-column 2"), "192.0.2.0/24 ");
  EXPECT_TRUE(is_quiet());
}

TEST_F(Misreads, ARangeWithBlanksRoundItsDashIsReported) {
  const std::string row = R"(192.0.2.0 - 192.0.2.255 Org A\n)";
  keys(row, "--keys ip --column 1");
  EXPECT_TRUE(says("--last-column 3"));
  EXPECT_EQ(keys(row, "--keys ip --column 1 --last-column 3"), "192.0.2.0/24 ");
}

TEST_F(Misreads, ARegistryCountsItsAddresses) {
  const std::string row = R"(rir|ZZ|ipv4|192.0.2.0|256|20200101\n)";
  EXPECT_EQ(keys(row, "--keys ip --column 4"), "192.0.2.0 ");
  EXPECT_TRUE(says("--count-column 5"));
  EXPECT_EQ(keys(row + R"(rir|ZZ|ipv6|2001:db8::|32|20200101\n)",
                 "--keys ip --column 4 --count-column 5"),
            "192.0.2.0/24 2001:db8::/32 ");
}

TEST_F(Misreads, DroppedHostBitsAreReported) {
  EXPECT_EQ(keys(R"(192.0.2.1\n198.51.100.7/0\n)", "--keys ip"), "0.0.0.0/0 ");
  EXPECT_TRUE(says("host bits, which were dropped (line 2"));
}

TEST_F(Misreads, ACommentAfterANameIsReportedOrDropped) {
  keys(R"(ads.example.com #Shop\n)", "--comments");
  EXPECT_TRUE(says("comment") && says("--keys domain"));
  EXPECT_EQ(keys(R"(ads.example.com #Shop\n)", "--comments --keys domain"), "ads.example.com ");
}

TEST_F(Misreads, AHostsLineLosesNoName) {
  const std::string line = R"(0.0.0.0 a.example b.example\n)";
  EXPECT_EQ(keys(line, "--column 2"), "a.example ");
  EXPECT_TRUE(says("--keys domain"));
  EXPECT_EQ(keys(line, "--keys domain"), "a.example b.example ");
  EXPECT_EQ(keys(line, "--keys domain --column 2"), "a.example b.example ");
}

TEST_F(Misreads, TextSaysWhatItLooksLike) {
  for (const auto& [content, words] : std::vector<std::pair<std::string, std::string>>{
           {R"(0.0.0.0 a.example\n)", "a hosts file"},
           {R"(||ads.example.com^\n)", "an Adblock list"},
           {R"(da39a3ee5e6b4b0d3255bfef95601890afd80709:3\n)",
            "--keys hex --column 1 --delimiter :"},
           {R"({"name":"ann"}\n)", "JSON"},
           {R"(<!DOCTYPE html>\n<title>404</title>\n)", "an HTML page"},
           {R"(apple\n// note\n)", "a comment"}}) {
    keys(content);
    EXPECT_TRUE(says(words));
    selected(content);
    EXPECT_TRUE(says(words));
  }
}

TEST_F(Misreads, DigestsOfTwoWidthsAreReported) {
  const std::string sha1 = R"(da39a3ee5e6b4b0d3255bfef95601890afd80709\n)";
  const std::string md5 = R"(d41d8cd98f00b204e9800998ecf8427e\n)";
  keys(sha1 + md5, "--keys hex");
  EXPECT_TRUE(says("in:2: ") && says("has 32 digits, and those before it 40"));
  keys(sha1, "--keys hex");
  EXPECT_EQ(selected(sha1 + md5, "-c"), "1\n");
  EXPECT_TRUE(says("has 32 digits, but the table's have 40"));
}

TEST_F(Misreads, QueryingRangesPointsToSubtraction) {
  keys(R"(192.0.2.0/24\n)", "--keys ip");
  const test::Outcome outcome = run("bitprobe dump t | bitprobe query -v t");
  EXPECT_NE(outcome.err.find("build --except subtracts ranges"), std::string::npos) << outcome.err;
}

TEST_F(Misreads, ADigestMayFollowTheBackslashOfSha256sum) {
  ok("echo x >'a\\b'; sha256sum 'a\\b' >sums; grep -q '^\\\\' sums");
  EXPECT_EQ(ok("bitprobe build sums --keys hex --column 1 -o t; bitprobe dump t"),
            ok("echo x | sha256sum | cut -c -64"));
}

TEST_F(Misreads, TwoSlashesStartAComment) {
  EXPECT_EQ(keys(R"(192.0.2.0/24\n// second part\n10.0.0.0/8 // note\n)", "--keys ip"),
            "10.0.0.0/8 192.0.2.0/24 ");
}

TEST_F(Misreads, AStrayQuoteAfterTheKeyDoesNoHarm) {
  EXPECT_EQ(keys(R"("SHA-1","Name"\n"07","say "hi".txt"\n)", "--keys hex --column SHA-1"), "7 ");
}

TEST_F(Misreads, ARowWithAnAddressIsNoTitle) {
  EXPECT_EQ(keys(R"(Org B: branch:198.51.100.0-198.51.100.255\nOrg A:192.0.2.0-192.0.2.255\n)",
                 "--keys ip --column 2 --delimiter :"),
            "refused");
  EXPECT_TRUE(says("in:1: ") && says("column 3"));
}

TEST_F(Misreads, JsonIsNamedAndThenRead) {
  const std::string lines = R"({"cidr":"192.0.2.0/24"}\n{"type":"metadata"}\n)";
  EXPECT_EQ(keys(lines, "--keys ip"), "refused");
  EXPECT_TRUE(says("JSON") && says("--column"));
  EXPECT_EQ(keys(lines, "--keys ip --column cidr"), "192.0.2.0/24 ");
}

TEST_F(Misreads, BarsAreFoundBelowShorterLines) {
  std::string rows;
  for (int i = 0; i < 150; ++i) rows += R"(rir|summary of it\n)";
  EXPECT_EQ(keys(rows + R"(rir|ZZ|ipv4|192.0.2.1\n)", "--keys ip --column 4"), "192.0.2.1 ");
  EXPECT_EQ(keys(rows + R"(rir|ZZ|ipv4|ann\n)", "--column 4"), "ann ");
  EXPECT_EQ(keys(rows, "--column 4"), "refused");
  EXPECT_TRUE(says("split at bars"));
}

TEST_F(Misreads, AQueryOfALogNamesBothWaysToReadIt) {
  keys("192.0.2.5", "--keys ip");
  EXPECT_EQ(selected(R"(192.0.2.5 - - "GET /"\n)"), "");
  EXPECT_TRUE(says("--column") && says("--anywhere"));
}

TEST_F(Misreads, AQueryMayHaveAPort) {
  keys(R"(192.0.2.5\n2001:db8::1\n)", "--keys ip");
  EXPECT_EQ(selected(R"(192.0.2.5:443\n[2001:db8::1]:443\n192.0.2.6:443\n192.0.2.5:65536\n)"),
            "192.0.2.5:443\n[2001:db8::1]:443\n");
  EXPECT_EQ(ok("bitprobe query t -k 192.0.2.5:443"), "192.0.2.5:443\n");
}

}  // namespace
}  // namespace bitprobe
