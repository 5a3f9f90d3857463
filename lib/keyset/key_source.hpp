#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "keyset/collector.hpp"
#include "keyset/cursor.hpp"
#include "keyset/sorted_entries.hpp"

namespace bitprobe {

/// What a plan knows about the keys.
struct KeyStats {
  /// Without the texts, that of words.
  [[nodiscard]] std::uint64_t mean_text_bytes() const noexcept {
    return key_bytes == 0 ? 10 : key_bytes / keys;
  }

  /// Distinct keys. Of ranges, their addresses, or 2^64 - 1 if those are more.
  std::uint64_t keys = 0;
  /// The total length of keys of the form `bytes`; 0 for text that is only being planned.
  std::uint64_t key_bytes = 0;
  /// Merged ranges, or 0 if the keys came one by one.
  std::uint64_t ranges = 0;
  /// The ranges have values, and may touch.
  bool segments = false;
};

/// All keys in memory at once, in the order by number.
class KeySet : public KeyBatch {
 public:
  KeySet() = default;
  KeySet(KeySet&&) = default;
  KeySet& operator=(KeySet&&) = default;
  ~KeySet() = default;

 private:
  friend class KeySource;

  std::shared_ptr<const SortedEntries> entries_;
  std::vector<std::uint64_t> word_store_;
  std::vector<Uint128> wide_store_;
  std::vector<std::string_view> string_store_;
};

/// The distinct keys of a build, with their values if asked, in any order and as often as asked. Of
/// a key's values it keeps the first. It sorts on first use, on disk if the keys pass
/// Resources::memory, and remembers the last order. For one thread at a time.
class KeySource {
 public:
  /// `collected` is sealed, and must outlive the source. stats() sorts in the `likely` order.
  KeySource(const KeyCollector& collected, Resources resources, Order likely = Order::by_number());

  /// Both come before any other call. The keys then have their values, or a wider universe.
  void keep_values() noexcept { with_values_ = true; }
  void widen(unsigned bits) noexcept { universe_.bits = std::max(universe_.bits, bits); }

  [[nodiscard]] const Universe& universe() const noexcept { return universe_; }
  [[nodiscard]] bool has_values() const noexcept { return with_values_; }
  [[nodiscard]] KeyStats stats() const;

  /// At least stats().keys, for keys that came one by one, and known without sorting them.
  [[nodiscard]] std::uint64_t keys_given() const noexcept { return collected_.added(); }

  /// True only if the numbers, without their `low_bits`, have more than `most` different values. It
  /// takes a byte for each of `most` and no sort, and is seldom wrong if they have twice as many.
  [[nodiscard]] bool is_spread_over(std::uint64_t most, unsigned low_bits) const;

  /// Empty if the keys came one by one. The calls below list each address of a range, and throw
  /// Error (too_large) if the list would pass Resources::max_size.
  [[nodiscard]] std::span<const AddressRange> ranges() const noexcept { return ranges_; }

  [[nodiscard]] std::unique_ptr<KeyCursor> scan(Order order) const;

  /// The same as entries, for a layout that stores Heads.
  [[nodiscard]] std::shared_ptr<const SortedEntries> entries(Order order) const;

  /// Throws Error (too_large) if the keys do not fit Resources::memory.
  [[nodiscard]] KeySet load() const;

  /// Throws Error (too_large), naming the option, if the ranges' addresses take over `limit` bytes.
  void refuse_listing_over(std::uint64_t limit, std::string_view option) const;

 private:
  [[nodiscard]] double listed_bytes() const noexcept;
  [[nodiscard]] std::shared_ptr<const SortedEntries> sorted(Order order, bool on_disk) const;

  const KeyCollector& collected_;
  Universe universe_;
  Resources resources_;
  std::vector<AddressRange> ranges_;
  bool with_values_ = false;
  mutable Order order_;
  mutable std::shared_ptr<const SortedEntries> sorted_;
};

}  // namespace bitprobe
