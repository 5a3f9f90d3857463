#pragma once

#include <bitprobe/base/uint128.hpp>

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "keyset/entry.hpp"

namespace bitprobe {

/// The columns that entries have beside their heads.
struct EntryColumns {
  bool tails = false;
  bool values = false;
};

/// Copies of entries in memory, to be sorted.
class EntryPile {
 public:
  explicit EntryPile(EntryColumns columns) : columns_(columns) {}

  void add(const Entry& entry, std::string_view value);
  void add(const EntryBlock& block, std::size_t begin, std::size_t end);

  /// Leaves the distinct entries in rising order, each with the value that was added first.
  void sort();

  /// The tails and values that it gives stay valid until the pile changes.
  [[nodiscard]] std::unique_ptr<EntryCursor> cursor() const;

  void clear() noexcept;

  [[nodiscard]] std::size_t bytes() const noexcept {
    return heads_.size() * 8 + places_.size() * 16 + records_.size();
  }

 private:
  class Cursor;

  [[nodiscard]] bool has_only_heads() const noexcept { return !columns_.tails && !columns_.values; }
  void append_string(std::string_view string);
  [[nodiscard]] std::string_view tail_at(Uint128 place) const noexcept;
  void order_ties(std::span<Uint128> places, std::size_t depth) const;

  EntryColumns columns_;
  /// Of entries that have nothing else.
  std::vector<std::uint64_t> heads_;
  /// Of the others: the head in the high word, and the offset into `records_` in the low one.
  std::vector<Uint128> places_;
  /// The tail, and the value if there are values. Each is its length in 8 bytes, then its bytes.
  std::vector<char> records_;
};

}  // namespace bitprobe
