#include <bitprobe/base/random.hpp>
#include <bitprobe/keys/reader.hpp>

#include <gtest/gtest.h>
#include <unistd.h>

#include <array>

#include "reader/read.hpp"

namespace bitprobe::test {
namespace {

using namespace std::string_literals;
using enum KeyType;

/// Each '\n' in `content` becomes `ending`.
std::string with_endings(std::string_view content, std::string_view ending) {
  std::string result;
  for (const char& c : content) result += c == '\n' ? ending : std::string_view(&c, 1);
  return result;
}

/// The output of `printf '1\n2\n' | gzip -n`.
std::string gzip_sample() {
  return "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x33\xe4\x32\xe2\x02\x00\x61\x78\xe1\x69\x04\x00\x00\x00"s;
}

TEST(KeyReader, TakesEveryLineEndingAndMark) {
  const std::array<std::pair<KeyType, Lines>, 4> samples = {
      {{text, {"pear", "Zo\u00eb", "a b"}},
       {integer, {"900", "0", "18446744073709551615"}},
       {hex, {"ff", "da39a3ee5e6b4b0d3255bfef95601890afd80709", "1"}},
       {ip, {"192.0.2.1", "2001:db8::/32", "0.0.0.0"}}}};
  for (const auto& [type, keys] : samples) {
    for (const char* ending : {"\n", "\r\n", "\r"}) {
      for (const std::string mark : {"", "\xef\xbb\xbf"}) {
        const std::string plain = keys[0] + "\n\n" + keys[1] + "\n" + keys[2];
        const Result reading = read(mark + with_endings(plain, ending), as(type));
        EXPECT_EQ(reading.keys, keys);
        EXPECT_EQ(reading.last_line, 4U);
        EXPECT_EQ(reading.notices, "");
        for (const char* delimiter : {",", ";", "\t", "|", "  "}) {
          std::string table = "Quarterly export\n\nn"s + delimiter + "Key" + delimiter + "note\n";
          for (const auto& key : keys)
            table += "x"s + delimiter + '"' + key + '"' + delimiter + "y\n";
          table = with_endings(table, ending).insert(0, mark);
          EXPECT_EQ(read(table, as(type, " key")).keys, keys) << table;
          if (type != text) {
            EXPECT_EQ(read(table, as(type, "2")).keys, keys) << table;
          }
        }
      }
    }
  }
}

TEST(KeyReader, KeepsEveryByteOfText) {
  EXPECT_EQ(read("", as(text)).keys, Lines{});
  EXPECT_EQ(read("", as(ip, "address")).keys, Lines{});
  EXPECT_EQ(read("a\0b\n x \n#\xff\n"s, as(text)).keys, (Lines{"a\0b"s, " x ", "#\xff"}));
  ReadOptions options = as(text);
  options.fold = options.comments = true;
  EXPECT_EQ(read("# note\n  \n \u00c9COLE \n", options).keys, Lines{"\u00e9cole"});
}

TEST(KeyReader, DecodesUtf16AndGzip) {
  const Lines keys = {"a", "\u00e9\U0001f600"};
  EXPECT_EQ(read("\xff\xfe\x61\0\r\0\n\0\xe9\0\x3d\xd8\0\xde"s, as(text)).keys, keys);
  EXPECT_EQ(read("\xfe\xff\0\x61\0\n\0\xe9\xd8\x3d\xde\0"s, as(text)).keys, keys);
  EXPECT_TRUE(refused("\xff\xfe\x61\0\n\0\0\xde"s, as(text), "keys:2", ErrorCode::damaged));
  EXPECT_TRUE(refused("\xff\xfe\x61\0\x62"s, as(text), "middle", ErrorCode::damaged));

  const std::string packed = gzip_sample();
  EXPECT_EQ(read(packed + packed + '\0', as(integer)).keys, (Lines{"1", "2", "1", "2"}));
  for (std::size_t size = 3; size < packed.size(); ++size) {
    EXPECT_TRUE(refused(packed.substr(0, size), as(integer), "cut short", ErrorCode::damaged));
  }
  EXPECT_TRUE(refused(packed + "3\n4\n", as(integer), "damaged", ErrorCode::damaged));
}

TEST(KeyReader, RefusesOtherFormatsByName) {
  const std::array<std::pair<std::string, const char*>, 5> files = {
      {{"PAR1\x15\x04", "Python package"},
       {"\x04\x22\x4d\x18", "lz4"},
       {std::string(257, '\0') + "ustar\0"s, "tar"},
       {"BITPROBE\x01\0\0\0"s, "table or sketch"},
       {"k\0e\0y\0\n\0"s, "UTF-16"}}};
  for (const auto& [content, name] : files) {
    EXPECT_TRUE(refused(content, as(text), name, ErrorCode::unsupported));
  }
  EXPECT_EQ(read("BITPROBE\nPK\n", as(text)).keys.size(), 2U);
  EXPECT_TRUE(test::refuses(ErrorCode::io, "no/such", [] { return KeyReader("no/such", {}); }));
  EXPECT_TRUE(test::refuses(ErrorCode::io, "directory", [] { return KeyReader(".", {}).next(); }));
}

TEST(KeyReader, SkipsTitlesButNeverALineThatStartsLikeAKey) {
  const Result reading =
      read("Blocked hosts\naddress\n; list\n10.0.0.0/8 ; SBL1\n1.2.3.4#x\n", as(ip));
  EXPECT_EQ(reading.keys, (Lines{"10.0.0.0/8", "1.2.3.4"}));
  EXPECT_TRUE(reading.said("'Blocked hosts', 'address'"));
  EXPECT_EQ(read("Device address\nab\n", as(hex)).keys, Lines{"ab"});
  EXPECT_TRUE(refused("-5\n1\n", as(integer), "keys:1: '-5'"));
  EXPECT_TRUE(refused("1.23E+15\n1\n", as(integer), "keys:1"));
  EXPECT_TRUE(refused("10.0.0.256\n1.2.3.4\n", as(ip), "keys:1"));
  EXPECT_TRUE(refused("fe80::g\n1.2.3.4\n", as(ip), "keys:1"));
  EXPECT_TRUE(refused("deadbeeg\nff\n", as(hex), "keys:1"));
  EXPECT_TRUE(refused("id\n1\nid\n", as(integer), "keys:3"));
  EXPECT_TRUE(refused("apple\npear\n", as(integer), "no key was found"));
  EXPECT_TRUE(
      refused(with_endings(std::string(11, '\n'), "title\n") + "1\n", as(integer), "keys:1"));
  EXPECT_TRUE(refused("id,name\n1,a\n", as(integer), "`column`"));
}

TEST(KeyReader, LearnsTheThousandsMarkFromTheFile) {
  EXPECT_EQ(read("1.234.567\n5.000\n", as(integer)).keys, (Lines{"1234567", "5000"}));
  EXPECT_TRUE(refused("7\n5.000\n", as(integer), "thousands or a fraction"));
  EXPECT_EQ(read("1,234\n5,678\n", as(integer, "1")).keys, (Lines{"1", "5"}));
}

TEST(KeyReader, RefusesADigestWithACountAndGivesAdviceThatWorks) {
  const std::string digest = "da39a3ee5e6b4b0d3255bfef95601890afd80709";
  for (const char mark : {':', '-'}) {
    const std::string content = digest + mark + "12\n";
    EXPECT_TRUE(refused(content, as(hex), "give `column=1` `delimiter="s + mark + "`"));
    ReadOptions options = as(hex, "1");
    options.delimiter = mark;
    EXPECT_EQ(read(content, options).keys, Lines{digest});
  }
}

TEST(KeyReader, SpeaksUpWhenGroupsOfDigitsMayBeColumns) {
  EXPECT_TRUE(refused("from,to\n100,200\n300,400\n", as(integer), "keys:2: '100,200' may be"));
  EXPECT_TRUE(refused("Edges\nfrom to\n100 200\n", as(integer), "2 columns under 'from to'"));
  EXPECT_EQ(read("from,to\n100,200\n", as(integer, "to")).keys, Lines{"200"});
  const Result reading = read("Customer id\n100,200\n300,400\n", as(integer));
  EXPECT_EQ(reading.keys, (Lines{"100200", "300400"}));
  EXPECT_TRUE(reading.said("read '100,200' as 100200); if these are columns, choose one with"));
  EXPECT_TRUE(read("1 200 300\n", as(integer, "", true)).said("read '1 200 300' as 1200300"));
  EXPECT_TRUE(read("7\n100,200\n", as(integer)).said("line 2: read '100,200' as"));
  for (const char* content : {"1'200\n", "a,b\n\"100,200\"\n", "7,00\n"}) {
    EXPECT_FALSE(read(content, as(integer)).said("columns")) << content;
  }
}

TEST(KeyReader, CallsQueryRowsWithoutAKeyNonMembers) {
  const Result reading = read("a,b\n1,2\n3\n4,\n5,\n", as(integer, "b", true));
  EXPECT_EQ(reading.keys, (Lines{"2", "!3", "!4,", "!5,"}));
  EXPECT_TRUE(reading.said("1 row ends before the column and counts as a non-member"));
  EXPECT_TRUE(reading.said("2 empty cells count as non-members"));
}

TEST(KeyReader, FollowsRfc4180) {
  const Result reading = read("k,v\n\"a,\"\"b\"\"\",\"x\r\ny\"\n,1\n c , 2\n", as(text, "k"));
  EXPECT_EQ(reading.keys, (Lines{"a,\"b\"", "c"}));
  EXPECT_EQ(reading.last_line, 5U);
  EXPECT_TRUE(reading.said("1 empty cell was skipped (line 4"));
  EXPECT_TRUE(refused("k,v\na,1\n\"b,2\nc,3\n", as(text, "k"), "keys:3: a quote opens"));
  EXPECT_TRUE(refused("k,v\n\"a\"b,1\n", as(text, "k"), "keys:2: text follows"));
  EXPECT_TRUE(refused("k,v\n1,234,x\n", as(integer, "k"), "keys:2: this row has 3 cells"));
  EXPECT_EQ(read("k\tv\n\"Al\" Y\t1\n", as(text, "k")).keys, Lines{"\"Al\" Y"});
}

TEST(KeyReader, FindsTheColumnOrSaysWhyNot) {
  EXPECT_EQ(read("# first,ip\nx,1.2.3.4\n", as(ip, "ip")).keys, Lines{"1.2.3.4"});
  EXPECT_EQ(read("List of ip numbers\nip\n1.2.3.4\n", as(ip, "IP")).keys, Lines{"1.2.3.4"});
  EXPECT_EQ(read("# name, and age\nage,name\n3,Al\n", as(text, "name")).keys, Lines{"Al"});
  EXPECT_EQ(read("sep=:\na:b\n1:2\n", as(integer, "b")).keys, Lines{"2"});
  EXPECT_EQ(read("1.2.3.4 - \"GET /a,b\" (X; Y)\n", as(ip, "1")).keys, Lines{"1.2.3.4"});
  EXPECT_EQ(read("a,b\n1,2\na,b\n3,4\n", as(text, "b")).keys, (Lines{"2", "4"}));
  EXPECT_TRUE(read("a,b\n1,2\n3\n", as(integer, "b")).said("ends before the column"));
  EXPECT_TRUE(refused("a,b\n1,2\n", as(text, "c"), "header seems to be 'a,b'"));
  EXPECT_TRUE(refused("a,b\n1,2\n", as(text, "3"), "no column 3"));
  EXPECT_TRUE(refused("id,id\n1,2\n", as(text, "id"), "both named"));
  EXPECT_TRUE(refused("a,b;c\nd,e;f\n", as(text, "1"), "`delimiter`"));
  EXPECT_TRUE(refused("a\n", as(text, "0"), "from 1", ErrorCode::invalid_argument));
}

TEST(KeyReader, NamesTheBetterOption) {
  EXPECT_TRUE(read("1\n22\n", as(text)).said("`key_type=int`"));
  EXPECT_TRUE(read("1.2.3.4\n::1\n", as(text)).said("`key_type=ip`"));
  EXPECT_TRUE(read("a,b\nc,d\n", as(text)).said("`column`"));
  EXPECT_TRUE(read("1;2\n3;4\n", as(integer)).said("`column`"));
  EXPECT_TRUE(read("# list\na\n", as(text)).said("`comments`"));
  EXPECT_TRUE(read("name,age\nAda,36\n", as(text, "1")).said("looks like a header"));
  EXPECT_EQ(read("1\n22\nthree\n", as(text)).notices, "");
}

TEST(KeyReader, GivesQueriesOneRecordPerLine) {
  ReadOptions options = as(ip, "", true);
  const Result reading = read("host\n\n# c\n1.2.3.4\n10.0.0.0/8\n", options);
  EXPECT_EQ(reading.keys, (Lines{"!host", "!", "!# c", "1.2.3.4", "!10.0.0.0/8"}));
  EXPECT_TRUE(reading.said("1 line is not a key") && reading.said("line 1: 'host'"));
  EXPECT_TRUE(reading.said("1 line is a range"));
  options.strict = true;
  EXPECT_TRUE(refused("\n1.2.3.4\nhost\n", options, "keys:3"));

  KeyReader rows("Title\nn,ip\n\"a\nb\",1.2.3.4\n", "rows", as(ip, "ip", true));
  EXPECT_EQ(rows.next().front().line, "\"a\nb\",1.2.3.4");
  EXPECT_EQ(rows.header(), "n,ip");
}

TEST(KeyReader, AnswersAPipeLineByLine) {
  for (const char* column : {"", "1"}) {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe(ends.data()), 0);
    KeyReader reader("/dev/fd/" + std::to_string(ends[0]), as(integer, column, true));
    std::uint64_t expected = 0;
    for (const std::string_view piece : {"1\r", "\n2\n0", "3\n"}) {
      ASSERT_EQ(write(ends[1], piece.data(), piece.size()), std::ssize(piece));
      const auto records = reader.next();
      ASSERT_EQ(records.size(), 1U);
      EXPECT_EQ(low_word(records[0].number), ++expected);
      EXPECT_EQ(records[0].line_number, expected);
    }
    close(ends[0]);
    close(ends[1]);
    EXPECT_TRUE(reader.next().empty());
  }
}

TEST(KeyReader, RefusesALineOverTheLimit) {
  const std::string longest(longest_line, 'a');
  EXPECT_EQ(read("b\n" + longest + "\n", as(text)).keys.back(), longest);
  EXPECT_TRUE(refused("b\n" + longest + "a\n", as(text), "keys:2", ErrorCode::too_large));
  EXPECT_TRUE(refused("k,v\n\"" + std::string(2 * longest_line, '\n'), as(text, "k"), "quote",
                      ErrorCode::too_large));
  for (const char* column : {"", "2", "name"}) {
    EXPECT_TRUE(test::refuses(ErrorCode::too_large, "1 MiB",
                              [&] { return KeyReader("/dev/zero", as(hex, column)).next(); }));
  }
}

TEST(KeyReader, ReadsLongFilesOfEveryKeyLength) {
  Random random(1);
  for (const KeyType type : {text, integer, hex, ip}) {
    Lines keys;
    std::string content;
    for (int i = 0; i < 100000; ++i) {
      const std::uint64_t word = random() >> random.below(64);
      std::string key = std::to_string(word);
      for (int octet = 0; type == ip && octet < 4; ++octet) {
        const std::string part = std::to_string(random.below(256) >> random.below(8));
        key = octet == 0 ? part : key.append(1, '.').append(part);
      }
      content.append(key).append(i % 3 == 0 ? "\n" : "\r\n");
      keys.push_back(key);
    }
    for (const char* column : {"", "1"}) {
      const Result reading = read(content, as(type, column));
      EXPECT_TRUE(reading.keys == keys);
      EXPECT_EQ(reading.last_line, keys.size());
    }
  }
  for (const char* bad : {"1.2.3.256", "1.2.3.", "1.2..4", "1.2.3.4.5", "1.2.3.0004", "1,2,3,4"}) {
    EXPECT_TRUE(refused("1.1.1.1\n"s + bad + "\n", as(ip), "keys:2"));
  }
  EXPECT_TRUE(refused("1\n18446744073709551616\n", as(integer), "keys:2"));
}

}  // namespace
}  // namespace bitprobe::test
