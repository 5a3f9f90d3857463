#include "keyset/sorted_entries.hpp"

#include <utility>

namespace bitprobe {
namespace {

class WordCursor final : public EntryCursor {
 public:
  explicit WordCursor(std::span<const std::uint64_t> heads) : heads_(heads) {}

  EntryBlock next() override { return {std::exchange(heads_, {})}; }

 private:
  std::span<const std::uint64_t> heads_;
};

}  // namespace

SortedEntries::SortedEntries(const EntryCoder& coder, EntryColumns columns,
                             const Resources& resources, bool on_disk)
    : coder_(coder),
      columns_(columns),
      threads_(resources.threads),
      memory_(resources.memory),
      pile_(columns) {
  if (on_disk) runs_.emplace(columns, resources.temporary_directory, resources.memory);
}

void SortedEntries::add(const KeyBatch& keys) {
  if (!keys.words.empty() && !columns_.values) {
    if (word_memory_.bytes().size() < keys.words.size_bytes()) {
      word_memory_ = Buffer(keys.words.size_bytes());
    }
    const auto room = word_memory_.as<std::uint64_t>();
    words_ = room.first(coder_.sort_words(keys.words, threads_, room));
    if (runs_) write_run();
    return;
  }
  Entry::Scratch scratch{};
  for (std::size_t i = 0; i < keys.size(); ++i) {
    pile_.add(coder_.entry(keys[i], scratch), columns_.values ? keys.values[i] : "");
    if (runs_ && pile_.bytes() >= memory_ / 4) write_run();
  }
}

void SortedEntries::write_run() {
  pile_.sort();
  cursor_in_memory()->for_each([this](const EntryBlock& block) { runs_->append(block); });
  runs_->end_run();
  words_ = {};
  pile_.clear();
}

void SortedEntries::finish() {
  if (!runs_) return pile_.sort();
  write_run();
  word_memory_ = {};
  pile_ = EntryPile(columns_);
  runs_->merge();
}

std::unique_ptr<EntryCursor> SortedEntries::cursor_in_memory() const {
  if (words_.empty()) return pile_.cursor();
  return std::make_unique<WordCursor>(words_);
}

std::unique_ptr<EntryCursor> SortedEntries::cursor() const {
  if (runs_) return runs_->cursor();
  return cursor_in_memory();
}

}  // namespace bitprobe
