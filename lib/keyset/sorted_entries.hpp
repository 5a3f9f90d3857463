#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "keyset/order.hpp"
#include "keyset/resources.hpp"
#include "keyset/run_file.hpp"

namespace bitprobe {

/// The one sort: takes keys in any order and with repeats, and gives their distinct entries in
/// rising order as often as asked. What it gives does not depend on the threads or the memory.
class SortedEntries {
 public:
  /// `on_disk` makes it an external sort within Resources::memory.
  SortedEntries(const EntryCoder& coder, EntryColumns columns, const Resources& resources,
                bool on_disk);

  /// Words without values come in one batch, or on disk in batches that each suit a run.
  void add(const KeyBatch& keys);

  /// Call between adding and reading.
  void finish();

  [[nodiscard]] const EntryCoder& coder() const noexcept { return coder_; }
  [[nodiscard]] bool on_disk() const noexcept { return runs_.has_value(); }

  /// In memory, entries that have only heads come in one block.
  [[nodiscard]] std::unique_ptr<EntryCursor> cursor() const;

  template <typename Visit>
  void for_each_block(const Visit& visit) const {
    cursor()->for_each(visit);
  }

 private:
  [[nodiscard]] std::unique_ptr<EntryCursor> cursor_in_memory() const;
  void write_run();

  EntryCoder coder_;
  EntryColumns columns_;
  unsigned threads_;
  std::uint64_t memory_;
  Buffer word_memory_;
  std::span<const std::uint64_t> words_;
  EntryPile pile_;
  std::optional<RunFile> runs_;
};

}  // namespace bitprobe
