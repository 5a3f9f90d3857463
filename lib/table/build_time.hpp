#pragma once

#include <algorithm>

#include "table/request.hpp"

// Estimates of a build's time, and how plans weigh them. They are in seconds of one thread on the
// machine of docs/benchmarks.md, and never depend on the machine at hand, since they choose bytes.

namespace bitprobe {

/// What every layout spends: sorting and placing the keys, and writing the file.
[[nodiscard]] inline double basic_seconds(const Request& request, double keys, double bytes) {
  return 1e-9 * (keys * (request.universe.form() == KeyForm::word ? 50 : 250) + bytes);
}

/// Setting so many scattered cells, a row at a time. Wider rows fall out of the caches.
[[nodiscard]] inline double setting_seconds(double cells, double row_bits) {
  return 1e-9 * cells * (row_bits <= 0x1p23 ? 2 : 8);
}

/// What a plan minimises. Of two plans, one that fits `max_size` is better, and then one that has
/// fewer bytes once its time is counted as bytes too.
struct PlanCost {
  PlanCost(const Request& request, double keys, double bytes, double seconds)
      : too_large(bytes > static_cast<double>(request.resources.max_size)), weight(bytes) {
    // A build may take so long for nothing. Each further second must save 1 MiB and a twentieth of
    // the size, so a build of a minute is chosen only if a quick one is 2.5 times as large.
    const double free_seconds = std::min(30.0, 4 + 1e-5 * keys);
    if (!too_large) weight += std::max(0.0, seconds - free_seconds) * (0x1p20 + bytes / 20);
  }

  friend auto operator<=>(const PlanCost&, const PlanCost&) = default;

  bool too_large;
  double weight;
};

}  // namespace bitprobe
