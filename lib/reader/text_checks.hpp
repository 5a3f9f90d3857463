#pragma once

#include <span>
#include <vector>

#include "reader/remarks.hpp"

namespace bitprobe {

/// Any line is a text key, so none is refused. This looks for signs that another was meant.
class TextChecks {
 public:
  /// Both must outlive it.
  TextChecks(const ReadOptions& options, Remarks& remarks);

  /// The records' lines lie in order in one buffer.
  void inspect(std::span<const KeyRecord> records);

  /// At the end of the file.
  void close() const;

 private:
  void inspect_ends(const KeyRecord& record);
  void inspect_insides(const KeyRecord& record);

  const ReadOptions& options_;
  Remarks& remarks_;
  /// The types of which every key so far is a spelling.
  std::vector<KeyType> likely_types_;
  bool inspected_ = false;
};

}  // namespace bitprobe
