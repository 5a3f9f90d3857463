#pragma once

#include <bitprobe/keys/reader.hpp>
#include <bitprobe/sets/set.hpp>

#include <span>
#include <string>

#include "sets/open_table.hpp"

namespace bitprobe {

/// The keys of the files, sealed. No path means standard input. Keys are folded if either set of
/// options says so. An error names the file and the line.
[[nodiscard]] KeyCollector read_keys(std::span<const std::string> paths, ReadOptions reading,
                                     BuildOptions options);

/// The same, as keys of the table's type and universe.
[[nodiscard]] KeyCollector read_keys_for(const OpenTable& table, std::span<const std::string> paths,
                                         ReadOptions reading);

/// The keys, sorted. Throws Error (mismatch), whose message ends with `advice`, unless
/// the table has as many keys and accepts each.
[[nodiscard]] KeySet checked_members(const OpenTable& table, const KeyCollector& collected,
                                     std::string_view advice = {});

/// The merged ranges of the keys. Throws Error (mismatch), whose message ends with `advice`, unless
/// they are the table's.
[[nodiscard]] std::vector<AddressRange> checked_ranges(const OpenTable& table,
                                                       const KeyCollector& collected,
                                                       std::string_view advice = {});

}  // namespace bitprobe
