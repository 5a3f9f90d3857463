#include <bitprobe/keys/key.hpp>

#include <algorithm>

#include "base/fail.hpp"
#include "keys/spelling.hpp"

namespace bitprobe {
namespace {

constexpr std::array<std::string_view, 4> type_names = {"text", "int", "hex", "ip"};

template <typename Value>
std::strong_ordering compare(const Value& a, const Value& b) {
  if (a == b) return std::strong_ordering::equal;
  return a < b ? std::strong_ordering::less : std::strong_ordering::greater;
}

std::string decimal(Uint128 value) {
  constexpr std::uint64_t step = 10'000'000'000'000'000'000U;
  if (high_word(value) == 0) return std::to_string(low_word(value));
  const std::string low = std::to_string(low_word(value % step));
  return decimal(value / step) + std::string(19 - low.size(), '0') + low;
}

}  // namespace

std::string_view key_type_name(KeyType type) noexcept {
  const auto index = static_cast<std::size_t>(type);
  return index < type_names.size() ? type_names[index] : "unknown";
}

KeyType parse_key_type(std::string_view name) {
  const auto* found = std::ranges::find(type_names, name);
  if (found == type_names.end()) {
    fail(ErrorCode::invalid_argument, quote(name), " is not a key type; use text, int, hex or ip");
  }
  return static_cast<KeyType>(found - type_names.begin());
}

Key Key::digest(std::string_view big_endian) {
  big_endian.remove_prefix(std::min(big_endian.find_first_not_of('\0'), big_endian.size()));
  if (big_endian.size() > sizeof(Uint128)) return {KeyType::hex, 0, big_endian};
  Uint128 value = 0;
  for (const char byte : big_endian) value = value << 8 | static_cast<unsigned char>(byte);
  return hex(value);
}

Key Key::from_number(KeyType type, Uint128 number) {
  if (type == KeyType::text) fail(ErrorCode::wrong_key_type, "a text key is not a number");
  return {type, number, {}};
}

Key Key::parse(KeyType type, std::string_view spelling) {
  if (type == KeyType::text) return text(spelling);
  const std::string_view bare = unwrap(spelling);
  Uint128 number = 0;
  std::string wide;
  Cause cause = nullptr;
  if (type == KeyType::integer) {
    char thousands_mark = '\0';
    cause = parse_integer(bare, thousands_mark, number);
  } else if (type == KeyType::hex) {
    cause = parse_hex(bare, number, wide);
  } else {
    AddressRange range;
    cause = parse_range(bare, range);
    if (cause == nullptr && range.first != range.last) cause = not_one_address;
    number = range.first ^ ipv4_mapped_prefix;
  }
  if (cause != nullptr) fail(ErrorCode::bad_key, describe_bad_key(type, spelling, cause));
  return {type, number, wide};
}

std::string Key::to_string(unsigned hex_digits) const {
  if (type_ == KeyType::text) return bytes_;
  if (type_ == KeyType::integer) return decimal(number_);
  if (type_ == KeyType::ip) return format_address(number_ ^ ipv4_mapped_prefix);

  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;  // Least significant digit first.
  text.reserve(hex_digits);
  for (Uint128 rest = number_; rest != 0; rest >>= 4) text += digits[low_word(rest) & 15];
  for (auto at = bytes_.rbegin(); at != bytes_.rend(); ++at) {
    const auto byte = static_cast<unsigned char>(*at);
    text += digits[byte & 15U];
    text += digits[byte >> 4U];
  }
  if (text.ends_with('0')) text.pop_back();
  text.resize(std::max<std::size_t>({text.size(), hex_digits, 1}), '0');
  std::ranges::reverse(text);
  return text;
}

std::strong_ordering operator<=>(const Key& a, const Key& b) noexcept {
  if (a.type_ != b.type_) return a.type_ <=> b.type_;
  if (a.type_ == KeyType::text) return a.bytes_ <=> b.bytes_;
  if (a.bytes_.size() != b.bytes_.size()) return a.bytes_.size() <=> b.bytes_.size();
  if (!a.bytes_.empty()) return a.bytes_ <=> b.bytes_;
  const Uint128 flip = a.type_ == KeyType::ip ? Key::ipv4_mapped_prefix : 0;
  return compare(a.number_ ^ flip, b.number_ ^ flip);
}

}  // namespace bitprobe
