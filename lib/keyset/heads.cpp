#include "keyset/heads.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/bytes.hpp"
#include "bits/packed.hpp"

namespace bitprobe {

std::uint64_t Heads::hash(std::string_view tail) const noexcept {
  return XXH3_64bits_withSeed(tail.empty() ? "" : tail.data(), tail.size(), salt_);
}

Entry Heads::entry(const TableKey& key, Entry::Scratch& scratch) const noexcept {
  if (universe_.is_text()) return {hash(key.bytes), key.bytes};
  const std::size_t length = tail_bytes_in(universe_);
  if (length == 0) return {mixer_(low_word(key.number))};
  if (universe_.form() == KeyForm::wide) {
    store(scratch.data(), __builtin_bswap64(high_word(key.number)));
    const std::string_view tail(scratch.data() + scratch.size() - length, length);
    return {mixer_(low_word(key.number) ^ hash(tail)), tail};
  }
  const std::string_view tail = key.bytes.substr(0, length);
  const std::uint64_t low = __builtin_bswap64(load<std::uint64_t>(&key.bytes[length]));
  return {mixer_(low ^ hash(tail)), tail};
}

TableKey Heads::key(const Entry& entry, std::string& scratch) const {
  if (universe_.is_text()) return {0, entry.tail};
  if (entry.tail.empty()) return {mixer_.invert(entry.head)};
  const std::uint64_t low = mixer_.invert(entry.head) ^ hash(entry.tail);
  if (universe_.form() == KeyForm::wide) {
    std::uint64_t high = 0;
    for (const char byte : entry.tail) high = high << 8 | static_cast<unsigned char>(byte);
    return {make_uint128(high & low_mask(universe_.bits - 64), low)};
  }
  scratch.assign(entry.tail).resize(entry.tail.size() + 8);
  write_big_endian(low, std::span(scratch).last(8));
  return {0, scratch};
}

}  // namespace bitprobe
