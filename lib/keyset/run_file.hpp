#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "keyset/block.hpp"
#include "keyset/pile.hpp"

namespace bitprobe {

/// The runs of an external merge sort. A run is distinct entries in rising order.
class RunFile {
 public:
  /// Merging takes about half of the memory.
  RunFile(EntryColumns columns, std::string directory, std::uint64_t memory);

  /// Extends the last run, until end_run().
  void append(const EntryBlock& entries);
  void end_run();

  /// Leaves at most one run. Of an entry's values, that of the earliest run stays.
  void merge();

  /// Over the runs, one after another.
  [[nodiscard]] std::unique_ptr<EntryCursor> cursor() const;

 private:
  void write_pending();
  void merge_into(RunFile& target, std::size_t first_run, std::size_t last_run) const;

  EntryColumns columns_;
  std::string directory_;
  std::uint64_t memory_;
  std::unique_ptr<SpillFile> file_;
  Block pending_;
  std::vector<std::uint64_t> ends_{0};
};

}  // namespace bitprobe
