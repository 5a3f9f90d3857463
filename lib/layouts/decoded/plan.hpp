#pragma once

#include <cstdint>

#include "probing/salted_buckets.hpp"

namespace bitprobe {

/// The smallest shape that is expected to store if buckets were `margin` times as full. Its size is
/// infinite unless it is below `bytes_to_beat` and the decoder can be afforded.
[[nodiscard]] BucketPlan plan_by_decoding(const Request& request, std::uint64_t keys, double margin,
                                          double bytes_to_beat);

}  // namespace bitprobe
