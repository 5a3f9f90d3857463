#pragma once

#include <optional>

#include "probing/run_graph.hpp"
#include "table/layout.hpp"

namespace bitprobe {

/// An estimate, on which no guarantee rests.
struct ScanShape {
  /// Without its multiplier and salt.
  RunGraph graph;
  /// With the zero rows.
  std::uint64_t degree;
  /// Those of StoreOptions.
  unsigned sweeps;
};

/// The fields before the buckets' widths.
inline constexpr double scanned_field_bytes = 24;

/// For universes of 13 to 44 bits. Its shape is a ScanShape.
[[nodiscard]] std::optional<Scheme> plan_scanned(const Request& request, const KeyStats& stats);

/// The least width, in words, at which a bucket of `members` among `span` keys is expected to
/// store. Empty if no width that a bucket may have will do.
[[nodiscard]] std::optional<std::uint64_t> expected_width(const Request& request,
                                                          const ScanShape& shape, double members,
                                                          double span);

}  // namespace bitprobe
