#pragma once

#include <optional>

#include "layouts/certified/run_graph.hpp"
#include "table/layout.hpp"

namespace bitprobe {

/// For universes of 13 to 32 bits. Its shape is a RunGraph without its multiplier and salt: an
/// estimate, on which no guarantee rests.
[[nodiscard]] std::optional<Scheme> plan_certified(const Request& request, const KeyStats& stats);

[[nodiscard]] Details details_of(const RunGraph& graph);

}  // namespace bitprobe
