// Random keys in random ordinary dialects: the reader gives them back, or says why it may not have.

#include <bitprobe/base/random.hpp>

#include "reader/read.hpp"

namespace bitprobe::test {
namespace {

using enum KeyType;

/// A file as some program would write it, the keys that it was given, and the options to read it.
class Export {
 public:
  /// A `clean` one is a table of plain cells, as no reader could mistake.
  Export(std::uint64_t seed, bool clean) : random_(seed, "dialect"), messy_(!clean) {
    options.type = pick({text, text, integer, signed_integer, hex, ip, domain});
    delimiter_ = pick({',', ',', '\t', ';', '|', ' '});
    quotes_all_ = one_in(4) && delimiter_ != ' ';
    ending_ = pick({"\n", "\n", "\r\n", "\r"});
    width_ = (clean ? 2 : 1) + random_.below(4);
    column_ = random_.below(width_);
    // Words between blanks could always be one column of phrases.
    const bool named = one_in(2) || (clean && options.type == text && delimiter_ == ' ');
    options.column = named ? "Key" : std::to_string(column_ + 1);
    options.comments = messy_ && one_in(2);
    if (one_in(5)) content = "\xef\xbb\xbf";
    if (named && messy_ && one_in(5)) content += "Quarterly export" + ending_ + ending_;
    if (named) write_row(width_, "Key", [&] { return word(); });
    const bool ragged = messy_ && one_in(3);
    const bool has_comments = messy_ && one_in(4);
    const std::uint64_t noise = clean ? 0 : random_.below(4);
    for (std::uint64_t rows = 4 + random_.below(one_in(10) ? 200 : 12); rows > 0; --rows) {
      if (has_comments && one_in(5)) content += pick({"# note", "# a, b; c", "#"}) + ending_;
      if (messy_ && one_in(30)) content += ending_;
      keys.push_back(key());
      write_row(ragged ? column_ + 1 + random_.below(width_ - column_) : width_, keys.back(),
                [&] { return random_.below(3) < noise ? awkward_cell() : plain_cell(); });
    }
    if (one_in(5)) content.resize(content.size() - ending_.size());
  }

  ReadOptions options;
  std::string content;
  Lines keys;

 private:
  bool one_in(std::uint64_t count) { return random_.below(count) == 0; }

  template <typename Item>
  Item pick(std::initializer_list<Item> items) {
    return items.begin()[random_.below(items.size())];
  }

  std::string word() {
    std::string letters(4 + random_.below(5), ' ');
    for (char& letter : letters) letter = static_cast<char>('g' + random_.below(20));
    return letters;
  }

  std::string key() {
    const std::uint64_t bits = random_() >> (messy_ ? random_.below(60) : 0);
    switch (options.type) {
      case integer:
        return std::to_string(bits);
      case signed_integer:
        return std::to_string(static_cast<std::int64_t>(bits >> 1) * (one_in(2) ? -1 : 1));
      case hex:
        return Key::hex(bits).to_string();
      case ip:
        return (one_in(4) ? Key::ipv6(Uint128{bits} << 64) : Key::ipv4(bits & 0xffffffff))
            .to_string();
      case domain:
        return word() + ".example";
      default:
        std::string start = word();
        if (messy_ && one_in(6)) start += pick({" ", ", ", ",", ";", "|", "\""}) + word();
        return start;
    }
  }

  /// Text has no digits, so that its first row is never taken for a header.
  std::string plain_cell() {
    return messy_ && one_in(3) ? std::to_string(random_.below(2000)) : word();
  }

  std::string awkward_cell() {
    const std::string cell =
        pick({"Paris, FR", "a,b", "1,5", "a;b", "X11; Linux", "(X11; Linux)", "x|y", "5\" disk",
              "say \"hi\"", "\"Big", "two\nlines", "", "New York", "a\tb", "100,200"});
    // A log's row is one line, and no cell of it is empty.
    return delimiter_ == ' ' && (cell.empty() || cell == "two\nlines") ? "-" : cell;
  }

  /// As RFC 4180 asks, except that most writers of tabs quote nothing.
  void write_cell(std::string cell) {
    if (delimiter_ == '\t' && !quotes_all_) {
      std::erase_if(cell, [](char c) { return c == '\t' || c == '\n'; });
      content += cell;
      return;
    }
    const std::string special = std::string("\"\n") + delimiter_ + (delimiter_ == ' ' ? "\t" : "");
    const bool quoted = quotes_all_ || cell.find_first_of(special) != cell.npos;
    if (quoted) content += '"';
    for (const char c : cell) content.append(c == '"' ? 2 : 1, c);
    if (quoted) content += '"';
  }

  template <typename Other>
  void write_row(std::uint64_t cells, const std::string& key, const Other& other) {
    for (std::uint64_t i = 0; i < cells; ++i) {
      if (i > 0) content += delimiter_;
      write_cell(i == column_ ? key : other());
    }
    content += ending_;
  }

  Random random_;
  bool messy_;
  char delimiter_;
  bool quotes_all_;
  std::string ending_;
  std::uint64_t width_;
  std::uint64_t column_;
};

/// The keys, or else an error, as a notice.
Result outcome(const Export& file, bool queries) {
  ReadOptions options = file.options;
  options.queries = queries;
  try {
    Result result = read(file.content, options);
    std::erase_if(result.keys, [](const std::string& key) { return key.starts_with('!'); });
    return result;
  } catch (const Error& error) {
    return {{}, std::string("refused: ") + error.what()};
  }
}

TEST(Dialects, GiveTheRightKeysOrAMessageThatNamesTheCause) {
  constexpr int files = 20000;
  int right = 0;
  int silent = 0;
  for (std::uint64_t seed = 0; seed < files && silent < 5; ++seed) {
    const Export file(seed, false);
    const Result result = outcome(file, seed % 2 == 0);
    right += result.keys == file.keys ? 1 : 0;
    // A notice of skipped titles or empty cells does not explain other keys.
    if (result.keys == file.keys || result.said("refused: keys") || result.said("`")) continue;
    ++silent;
    ADD_FAILURE() << "seed " << seed << ", " << key_type_name(file.options.type) << " in column "
                  << file.options.column << " of\n"
                  << file.content.substr(0, 400) << "\ngave "
                  << ::testing::PrintToString(result.keys) << result.notices;
  }
  // Refusing everything would not do. Most of the others have comments that no option dropped.
  EXPECT_GT(right, files * 9 / 10);
}

TEST(Dialects, ACleanFileGivesItsKeysAndNoNotice) {
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    const Export file(seed, true);
    const Result result = outcome(file, seed % 2 == 0);
    ASSERT_EQ(result.keys, file.keys) << file.content;
    ASSERT_EQ(result.notices, "") << file.content;
  }
}

TEST(Dialects, CommasAndSpacesWithinTheCellsOfATableRaiseNoDoubt) {
  for (const char* content :
       {"Ann Lee,Paris\nBob Ray,Rome\n", "Ann Lee\tParis, FR\nBob Ray\tRome, IT\n",
        "Ann Lee;Paris, FR\nBob Ray;Rome, IT\n", "Ann Lee\ta,b\nBob Ray\tc,d,e\n",
        "Ann Lee,\"a;b\"\nBob Ray,\"c;d\"\n", "Ann Lee,a;b\nBob Ray,c\n",
        "Ann Lee,\"1 High St\nParis, FR\"\nBob Ray,Rome\n"}) {
    const Result result = read(content, as(text, "1", true));
    EXPECT_EQ(result.keys, (Lines{"Ann Lee", "Bob Ray"})) << content;
    EXPECT_EQ(result.notices, "") << content;
  }
}

TEST(Dialects, AnOptionSettlesEachDoubt) {
  ReadOptions options = as(text, "1");
  const std::string names = "Acme, Inc.\nZed, Ltd\n";
  EXPECT_TRUE(read(names, options).said("`delimiter=none` chooses that"));
  options.delimiter = '\n';
  EXPECT_EQ(read(names, options).keys, (Lines{"Acme, Inc.", "Zed, Ltd"}));
  EXPECT_EQ(read(names, options).notices, "");

  options = as(integer, "id");
  const std::string quotes = "id,name\n1,\"Big\n2,pipe 5\"\n";
  EXPECT_TRUE(read(quotes, options).said("`no_quotes`"));
  options.no_quotes = true;
  EXPECT_EQ(read(quotes, options).keys, (Lines{"1", "2"}));
  EXPECT_EQ(read(quotes, options).notices, "");
}

TEST(Dialects, ColumnsThatStartAfterTheSampleAreNoticed) {
  std::string content;
  for (int i = 0; i < 200; ++i) content += "word\n";
  EXPECT_TRUE(read(content + "ann,1\n", as(text, "1")).said("line 201"));
}

TEST(Dialects, ALaterHeaderIsFollowed) {
  const Result log =
      read("#Fields: date c-ip\nd 10.0.0.1\n#Fields: date s-ip c-ip\nd 10.9.9.9 10.0.0.2\n",
           as(ip, "c-ip"));
  EXPECT_EQ(log.keys, (Lines{"10.0.0.1", "10.0.0.2"}));
  EXPECT_TRUE(log.said("1 new header was followed (line 3"));
  EXPECT_EQ(
      read("name,city\nann,Paris\ncity,age,name\nRome,7,bob\nOslo,8,name\n", as(text, "name")).keys,
      (Lines{"ann", "bob", "name"}));
}

TEST(Dialects, ListsOfDigestsAndFileNamesAreNotCsv) {
  const std::string sums =
      "b80613ace788b72ab2b95926517ca448  a,b.txt\n441d8cd98f00b204e9800998ecf8427e  c,d.txt\n";
  EXPECT_TRUE(read(sums, as(text, "1")).said("`delimiter=space`"));
  EXPECT_EQ(read(sums, as(hex, "1")).notices, "");
  EXPECT_EQ(read("; DROP\n10.0.0.0/8 ; SBL1\n", as(ip, "1")).notices, "");
}

TEST(Dialects, TheLogsOfZeekAndIisNameTheirColumnsInAComment) {
  EXPECT_EQ(
      read("#path\tconn\n#fields\tts\tsrc\tdst\n1.5\t10.0.0.1\t10.0.0.2\n", as(ip, "src")).keys,
      Lines{"10.0.0.1"});
  EXPECT_EQ(read("#Fields: date s-ip c-ip\n2024-01-02 10.0.0.1 10.0.0.2\n", as(ip, "s-ip")).keys,
            Lines{"10.0.0.1"});
}

}  // namespace
}  // namespace bitprobe::test
