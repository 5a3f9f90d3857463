#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "probing/run_graph.hpp"

namespace bitprobe {

/// The indices in a bucket that have at least `threshold` of their cells set, in rising order.
/// `cells` are the bucket's, and 1 <= threshold <= rows. It stops soon after `most` are listed.
[[nodiscard]] std::vector<std::uint64_t> scan_bucket(const RunGraph& graph, std::uint64_t bucket,
                                                     ByteView cells, std::uint64_t threshold,
                                                     std::size_t most);

}  // namespace bitprobe
