#pragma once

#include <bitprobe/base/uint128.hpp>

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// What the keys of a table are. The values are stored in files, and new ones are added at the end.
enum class KeyType : std::uint8_t { text, integer, hex, ip, signed_integer, domain };

/// The spelling of `--keys`: "text", "int", "hex", "ip", "signed" or "domain".
[[nodiscard]] std::string_view key_type_name(KeyType type) noexcept;

/// The inverse of key_type_name(). Throws Error, listing the names, for any other text.
[[nodiscard]] KeyType parse_key_type(std::string_view name);

/// Whether keys of the type are strings, and so have no universe of numbers.
[[nodiscard]] constexpr bool is_textual(KeyType type) noexcept {
  return type == KeyType::text || type == KeyType::domain;
}

/// One key of any type. It is either a number of up to 128 bits or a string of bytes.
///
/// - text: the bytes.
/// - integer: the number.
/// - hex: the number if it is below 2^128, or else its bytes, big-endian with no leading zero.
/// - ip: the number that is the IPv6 address XOR ipv4_mapped_prefix.
/// - signed_integer: the number that is the value plus 2^63, which keeps the order.
/// - domain: the bytes of the name in lower-case ASCII, with no final dot.
///
/// So an IPv4 address is its usual 32-bit number, and no IPv6 address outside ::ffff:0:0/96 is one.
class Key {
 public:
  /// ::ffff:0:0, where IPv4 lies within IPv6.
  static constexpr Uint128 ipv4_mapped_prefix = Uint128{0xffff} << 32;
  /// The number() of the signed key 0.
  static constexpr std::uint64_t signed_zero = std::uint64_t{1} << 63;

  [[nodiscard]] static Key text(std::string_view bytes) { return {KeyType::text, 0, bytes}; }
  [[nodiscard]] static Key integer(Uint128 value) { return {KeyType::integer, value, {}}; }
  [[nodiscard]] static Key hex(Uint128 value) { return {KeyType::hex, value, {}}; }
  /// The hex key whose value is `big_endian`, such as the raw bytes of a digest.
  [[nodiscard]] static Key digest(std::string_view big_endian);
  [[nodiscard]] static Key ipv4(std::uint32_t address) { return {KeyType::ip, address, {}}; }
  [[nodiscard]] static Key ipv6(Uint128 address) {
    return {KeyType::ip, address ^ ipv4_mapped_prefix, {}};
  }
  [[nodiscard]] static Key signed_integer(std::int64_t value) {
    return {KeyType::signed_integer, static_cast<std::uint64_t>(value) ^ signed_zero, {}};
  }
  /// A host name in any case, in Unicode or ASCII. Throws Error (bad_key) if it is none.
  [[nodiscard]] static Key domain(std::string_view name) { return parse(KeyType::domain, name); }
  /// The key whose number() is `number`. Throws Error for the types text and domain.
  [[nodiscard]] static Key from_number(KeyType type, Uint128 number);
  /// The key whose bytes() are `bytes`. Throws Error unless the type is text, domain or hex.
  [[nodiscard]] static Key from_bytes(KeyType type, std::string_view bytes);

  /// Reads a key as it is spelled in a key file. Throws Error (bad_key) with the cause.
  [[nodiscard]] static Key parse(KeyType type, std::string_view spelling);

  [[nodiscard]] KeyType type() const noexcept { return type_; }
  [[nodiscard]] bool is_number() const noexcept { return !is_textual(type_) && bytes_.empty(); }
  [[nodiscard]] Uint128 number() const noexcept { return number_; }
  /// Of a signed key.
  [[nodiscard]] std::int64_t signed_value() const noexcept {
    return static_cast<std::int64_t>(low_word(number_) ^ signed_zero);
  }
  [[nodiscard]] std::string_view bytes() const noexcept { return bytes_; }

  /// The usual spelling. Hex keys are in lower case, padded with zeros to `hex_digits`.
  [[nodiscard]] std::string to_string(unsigned hex_digits = 0) const;

  friend bool operator==(const Key&, const Key&) = default;
  /// Text and names sort by bytes, numbers by value, and addresses as IPv6.
  friend std::strong_ordering operator<=>(const Key& a, const Key& b) noexcept;

 private:
  Key(KeyType type, Uint128 number, std::string_view bytes)
      : number_(number), bytes_(bytes), type_(type) {}

  Uint128 number_;
  std::string bytes_;
  KeyType type_;
};

// A friend is exported only if it is declared outside its class too.
std::strong_ordering operator<=>(const Key& a, const Key& b) noexcept;

/// Trims white space, normalises Unicode and folds case: what the option `fold` does to a text key.
/// It follows Unicode 15.0, and deletes ignorable characters such as the soft hyphen. Later
/// characters, and bytes that are not UTF-8, are kept as they are.
[[nodiscard]] std::string fold_text(std::string_view text);

}  // namespace bitprobe
#pragma GCC visibility pop
