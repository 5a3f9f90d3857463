#pragma once

#include <optional>

#include "table/layout.hpp"

namespace bitprobe {

struct ByteShape {
  /// The most members for each byte of a row, in any bucket at its first attempt.
  double load = 0;
  std::uint64_t buckets = 0;
};

/// A bucket whose matching fails is tried again with so much less load, so many times in all. The
/// stated failure probability is the sum over all of these, so the step is large.
inline constexpr double byte_load_step = 0.8;
inline constexpr unsigned byte_attempts = 32;

/// The least that keeps a bucket of so many members within `load`.
[[nodiscard]] double byte_width(double members, double load);

[[nodiscard]] Details details_of(const Universe& universe, const ByteShape& shape);

/// Empty unless a probe may read a byte, and may err on a member. Its shape is a ByteShape.
[[nodiscard]] std::optional<Scheme> plan_owned_bytes(const Request& request, const KeyStats& stats);

}  // namespace bitprobe
