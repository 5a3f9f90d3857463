#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "keyset/block.hpp"
#include "keyset/universe.hpp"

namespace bitprobe {

/// Gives keys a batch at a time.
class KeyCursor {
 public:
  KeyCursor() = default;
  KeyCursor(const KeyCursor&) = delete;
  KeyCursor& operator=(const KeyCursor&) = delete;
  virtual ~KeyCursor() = default;

  /// Valid until the next call, and empty at the end.
  [[nodiscard]] virtual KeyBatch next() = 0;

  template <typename Visit>
  void for_each_batch(const Visit& visit) {
    for (KeyBatch batch = next(); !batch.empty(); batch = next()) visit(batch);
  }

  template <typename Visit>
  void for_each_key(const Visit& visit) {
    for_each_batch([&](const KeyBatch& batch) {
      for (std::size_t i = 0; i < batch.size(); ++i) visit(batch[i]);
    });
  }
};

/// Copies of keys of one form, which make up a batch.
class KeyBuffer {
 public:
  explicit KeyBuffer(KeyForm form) : form_(form) {}

  void push_back(const TableKey& key) {
    if (form_ == KeyForm::word) return words_.push_back(low_word(key.number));
    form_ == KeyForm::wide ? wides_.push_back(key.number) : strings_.push_back(key.bytes);
  }

  /// Whether it holds enough for a batch, which is as much as stays in cache.
  [[nodiscard]] bool is_full() const noexcept {
    return words_.size() + wides_.size() + strings_.size() >= 1024 ||
           strings_.bytes.size() >= 1U << 16;
  }

  /// Valid until the buffer changes.
  [[nodiscard]] KeyBatch batch();
  void clear() noexcept;

 private:
  KeyForm form_;
  std::vector<std::uint64_t> words_;
  std::vector<Uint128> wides_;
  StringColumn strings_;
  std::vector<std::string_view> views_;
};

/// Adds the keys, if any, at one of the places of a table: a slot, a word of bits, a part.
using PlaceReader = std::function<void(std::uint64_t place, KeyBuffer& keys)>;

/// A cursor that reads the places below `places` once each, in rising order.
[[nodiscard]] std::unique_ptr<KeyCursor> cursor_over(KeyForm form, std::uint64_t places,
                                                     PlaceReader read);

/// Turns a cursor in the order by number into one in the order of keys. For addresses beyond IPv4
/// it holds all the keys of one /80 at a time.
[[nodiscard]] std::unique_ptr<KeyCursor> in_key_order(const Universe& universe,
                                                      std::unique_ptr<KeyCursor> by_number);

}  // namespace bitprobe
