#pragma once

#include <bitprobe/sets/info.hpp>

#include <cstdint>

#include "table/header.hpp"

namespace bitprobe {

/// Fills the fields that follow from a header and a size.
void describe(Kind kind, const TableHeader& header, double file_bytes, Description& description);

/// log2 C(2^bits, keys) / keys.
[[nodiscard]] double entropy_per_key(unsigned bits, std::uint64_t keys);

}  // namespace bitprobe
