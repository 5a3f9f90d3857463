#include "keys/spelling.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace bitprobe {
namespace {

// No-break, figure, thin and narrow no-break spaces; then ideographic and zero-width spaces, the
// two direction marks and the byte-order mark, which text pasted from elsewhere brings along.
constexpr std::array<std::string_view, 9> wide_blanks = {"\u00a0",       "\u2007",       "\u2009",
                                                         "\u202f",       "\u3000",       "\u200b",
                                                         "\xe2\x80\x8e", "\xe2\x80\x8f", "\ufeff"};

constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

constexpr bool starts_with_any(std::string_view text, std::string_view letters) {
  return !text.empty() && letters.find(text.front()) != letters.npos;
}

std::size_t blank_at_front(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_blank(text.front()) ? 1 : 0;
  for (const std::string_view blank : wide_blanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  return text.front() == '\xa0' ? 1 : 0;  // The no-break space of Windows-1252.
}

std::size_t blank_at_back(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_blank(text.back()) ? 1 : 0;
  for (const std::string_view blank : wide_blanks) {
    if (text.ends_with(blank)) return blank.size();
  }
  return text.back() == '\xa0' && text.size() > 1 && is_ascii(text[text.size() - 2]) ? 1 : 0;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

/// The thousands separator that `text` starts with, if exactly three digits follow it.
std::string_view separator_at_front(std::string_view text) {
  std::size_t size = text.starts_with("\u2019") ? 3 : blank_at_front(text);
  if (starts_with_any(text, ",.'_")) size = 1;
  std::string_view rest = text.substr(size);
  if (text.starts_with('\t') || take_digits(rest).size() != 3) return {};
  return text.substr(0, size);
}

bool has_exponent(std::string_view text) {
  const std::size_t at = text.find_first_not_of("0123456789.,");
  if (at == text.npos || (text[at] != 'e' && text[at] != 'E')) return false;
  text.remove_prefix(at + 1);
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  return !take_digits(text).empty() && text.empty();
}

constexpr Cause lost_digits =
    "it is in scientific notation, which may have lost digits; export the column as text";

/// Whether digits in `groups` groups, which `mark` separates and which make `value`, could as well
/// be a fraction or an IPv4 address.
bool grouping_is_ambiguous(char mark, unsigned groups, Uint128 value) {
  if (groups == 2) return mark == '.' || value % 1000 == 0;
  if (groups != 4 || mark != '.') return false;
  for (; value != 0; value /= 1000) {
    if (value % 1000 > 255) return false;
  }
  return true;
}

bool has_uuid_shape(std::string_view text) {
  return text.size() == 36 && text[8] == '-' && text[13] == '-' && text[18] == '-' &&
         text[23] == '-';
}

/// Rewrites groups of hex digits as one run. `separator` is the first in `text`.
Cause join_hex_groups(std::string_view text, char separator, std::string& digits) {
  std::size_t groups = 0;
  std::size_t shortest = text.size();
  std::size_t longest = 0;
  const auto each_group = [&](const auto& visit) {
    for (std::size_t at = 0; at <= text.size();) {
      const std::size_t end = std::min(text.find_first_of(":-.", at), text.size());
      visit(text.substr(at, end - at));
      at = end + 1;
    }
  };
  each_group([&](std::string_view group) {
    ++groups;
    shortest = std::min(shortest, group.size());
    longest = std::max(longest, group.size());
  });
  if (shortest == 0) return "a group of digits is empty";
  if (separator == '.' && (groups < 3 || shortest != 4 || longest != 4)) {
    return "dots may only separate three or more groups of four digits";
  }
  // BSD tools print a MAC address without each byte's leading zero, as in 0:1b:2:c:4d:e.
  const bool bytes = longest <= 2 && (groups == 6 || groups == 8);
  if (shortest != longest && !bytes && !(groups == 5 && has_uuid_shape(text))) {
    if (text.find(':') == text.npos) {
      return "its groups differ in length; if these are columns, give `column=1` `delimiter=-`";
    }
    return groups == 8 && longest <= 4
               ? "its groups differ in length; for an address, use `key_type=ip`; if these are "
                 "columns, give `column=1` `delimiter=:`"
               : "its groups differ in length; if these are columns, give `column=1` `delimiter=:`";
  }
  each_group([&](std::string_view group) {
    if (bytes && group.size() == 1) digits += '0';
    digits += group;
  });
  return nullptr;
}

Uint128 hex_number(std::string_view digits) {
  Uint128 value = 0;
  for (const char c : digits) value = value << 4 | hex_value(c);
  return value;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (const std::size_t size = blank_at_front(text)) text.remove_prefix(size);
  while (const std::size_t size = blank_at_back(text)) text.remove_suffix(size);
  return text;
}

std::string_view unwrap(std::string_view text) {
  text = trim(text);
  if (text.empty() || hex_value(text.front()) < 16) return text;
  constexpr std::array<std::array<std::string_view, 2>, 7> wrappers = {{{"\"=\"\"", "\"\"\""},
                                                                        {"=\"", "\""},
                                                                        {"\"", "\""},
                                                                        {"'", "'"},
                                                                        {"'", ""},
                                                                        {"\u201c", "\u201d"},
                                                                        {"\u2018", "\u2019"}}};
  for (const auto& [open, close] : wrappers) {
    const std::size_t both = open.size() + close.size();
    if (text.size() >= both && text.starts_with(open) && text.ends_with(close)) {
      text = trim(text.substr(open.size(), text.size() - both));
    }
  }
  return text;
}

Cause parse_integer(std::string_view text, char& thousands_mark, Uint128& value) {
  if (text.empty()) return "it is empty";
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::string_view whole = text;
  const std::string_view head = take_digits(text);
  if (head.empty()) {
    const bool minus = text.starts_with('-') || text.starts_with("\u2212") ||
                       (text.starts_with('(') && text.ends_with(')'));
    return minus && std::ranges::any_of(text, is_digit) ? "it is negative"
                                                        : "it does not start with a digit";
  }

  value = 0;
  const auto append = [&](std::string_view digits) {
    for (const char c : digits) {
      if (high_word(value) == 0) value = value * 10 + hex_value(c);
    }
  };
  append(head);
  std::string_view separator;
  if (head.size() <= 3 && head.front() != '0') separator = separator_at_front(text);
  unsigned groups = 1;
  for (; !separator.empty() && separator_at_front(text) == separator; ++groups) {
    text.remove_prefix(separator.size());
    append(take_digits(text));
  }

  const bool has_fraction = starts_with_any(text, ".,") && text.substr(0, 1) != separator;
  if (has_fraction) {
    const bool comma = text.front() == ',';
    text.remove_prefix(1);
    if (take_digits(text).find_first_not_of('0') != text.npos && text.empty()) {
      return comma ? "it has a fraction or a second column" : "it has a fraction";
    }
  }
  if (!text.empty()) {
    if (has_exponent(whole)) return lost_digits;
    if (whole.starts_with("0x") || whole.starts_with("0X")) return "it is hex; use `key_type=hex`";
    return text == "-" ? "it is negative" : "something other than digits follows the number";
  }
  if (high_word(value) != 0) return "it is above 2^64 - 1; wider keys can be given as hex or text";

  if (separator == "," || separator == ".") {
    const char mark = separator.front();
    if (!has_fraction && thousands_mark != mark && grouping_is_ambiguous(mark, groups, value)) {
      return groups == 2 ? "its separator may mark thousands or a fraction; write it without one"
                         : "it looks like an address; use `key_type=ip`, or write it without dots";
    }
    thousands_mark = mark;
  }
  return nullptr;
}

Grouping column_like_grouping(std::string_view integer) {
  const std::size_t at = integer.find_first_not_of("+0123456789");
  if (at == integer.npos) return {};
  const std::string_view separator = separator_at_front(integer.substr(at));
  if (separator != "," && separator != " ") return {};
  return {separator[0], static_cast<std::size_t>(std::ranges::count(integer, separator[0])) + 1};
}

Cause parse_hex(std::string_view text, Uint128& value, std::string& wide) {
  wide.clear();
  if (text.starts_with('{') && text.ends_with('}')) text = text.substr(1, text.size() - 2);
  if (text.starts_with("urn:uuid:")) text.remove_prefix(9);
  if (text.starts_with("0x") || text.starts_with("0X")) text.remove_prefix(2);
  if (text.empty()) return "it has no digits";
  if (text.starts_with('-') && text.size() > 1 && hex_value(text[1]) < 16) return "it is negative";

  char separator = '\0';
  for (const char c : text) {
    if (hex_value(c) < 16) continue;
    if (c != ':' && c != '-' && c != '.') {
      return has_exponent(text) ? lost_digits : "it has a character that is not a hex digit";
    }
    if (separator != '\0' && separator != c) {
      if (separator == '.' || c == '.') return "it mixes dots with other separators";
    } else {
      separator = c;
    }
  }
  std::string joined;
  if (separator != '\0') {
    if (const Cause cause = join_hex_groups(text, separator, joined)) return cause;
    text = joined;
  }

  text.remove_prefix(std::min(text.find_first_not_of('0'), text.size()));
  if (text.size() <= 32) {
    value = hex_number(text);
    return nullptr;
  }
  value = 0;
  wide.resize((text.size() + 1) / 2);
  std::size_t at = 0;
  for (char& byte : wide) {
    const unsigned high = at == 0 && text.size() % 2 == 1 ? 0 : hex_value(text[at++]);
    byte = static_cast<char>(high << 4 | hex_value(text[at++]));
  }
  return nullptr;
}

bool spells_key(KeyType type, std::string_view text) {
  text = unwrap(text);
  AddressRange range;
  if (type == KeyType::ip) return parse_range(text, range) == nullptr;
  std::string wide;
  if (type == KeyType::hex) return parse_hex(text, range.first, wide) == nullptr;
  char thousands_mark = ',';
  return parse_integer(text, thousands_mark, range.first) == nullptr;
}

bool starts_like_key(KeyType type, std::string_view text) {
  if (text.starts_with("\u2212")) text.remove_prefix(3);
  text.remove_prefix(std::min(text.find_first_not_of("+-.([{\"'$"), text.size()));
  if (text.empty()) return false;
  if (is_digit(text.front())) return true;
  if (type == KeyType::integer) return false;

  // Words such as "Address" and "Feed:" start with hex digits too, but with few.
  const std::string_view run = text.substr(0, text.find_first_not_of("0123456789abcdefABCDEF:"));
  if (run.substr(0, run.size() - 1).find(':') != run.npos) return true;
  if (type == KeyType::ip) return false;
  const std::string_view word = text.substr(0, text.find(' '));
  const auto strays = std::ranges::count_if(word, [](char c) { return hex_value(c) == 16; });
  return run.size() >= 6 || (run.size() >= 3 && std::ranges::any_of(run, is_digit)) ||
         (word.size() >= 12 && strays * 2 < std::ssize(word) &&
          std::ranges::any_of(word, is_digit));
}

std::string describe_bad_key(KeyType type, std::string_view text, Cause cause) {
  const char* what = type == KeyType::integer ? "an integer key"
                     : type == KeyType::hex   ? "a hex key"
                                              : "an IP address";
  return concat(quote(text), " is not ", what, ": ", cause);
}

}  // namespace bitprobe
