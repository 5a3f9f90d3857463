#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "layouts/certified/run_graph.hpp"

namespace bitprobe {

/// The indices in a bucket that have at least `threshold` of their cells set, in rising order.
/// `cells` are the bucket's, and 1 <= threshold <= degree. It stops soon after `most` are listed.
[[nodiscard]] std::vector<std::uint64_t> scan_bucket(const RunGraph& graph, std::uint64_t bucket,
                                                     ByteView cells, std::uint64_t threshold,
                                                     std::size_t most);

/// OneBitView::fetch_cells(), with vector instructions.
void find_cells(const RunGraph& graph, std::span<const std::uint64_t> keys,
                const std::uint64_t* rows, const std::byte* bits, std::uint64_t* cells);

}  // namespace bitprobe
