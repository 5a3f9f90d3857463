#pragma once

#include <bitprobe/sets/set.hpp>

#include <memory>

#include "sets/kind.hpp"

namespace bitprobe {

struct [[gnu::visibility("hidden")]] Set::Table {
  SharedBytes bytes;
  StoredTable stored;
  std::unique_ptr<const View> view;
  View::WordLookup word_lookup = nullptr;
  /// The sections' checksums were verified on opening.
  bool checked = false;
};

[[nodiscard]] Set open_table(SharedBytes bytes, const OpenOptions& options);

/// Throws Error unless the options suit each other and the key type.
void check_options(KeyType type, const BuildOptions& options);

/// Builds sealed keys in memory. `options` may differ from the store's in all but the universe.
[[nodiscard]] Set build_table(const KeyStore& keys, const BuildOptions& options);

/// Builds sealed keys into `file` and commits it.
Info save_table(const KeyStore& keys, const AtomicFile& file);

/// Fills the fields that follow from a header and a size.
void describe(const TableHeader& header, double file_bytes, Description& description);

/// log2 C(2^bits, keys) / keys.
[[nodiscard]] double entropy_per_key(unsigned bits, std::uint64_t keys);

}  // namespace bitprobe
