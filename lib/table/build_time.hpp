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

/// How long a build may take, whatever that saves.
[[nodiscard]] inline double free_seconds(double keys) { return std::min(60.0, 4 + 1e-4 * keys); }

/// What a plan minimises. Of two plans, one that fits `max_size` is better, and then one that has
/// fewer bytes once its time is counted as bytes too. Each second past the free ones must save 1
/// MiB and a twentieth of the size, so two minutes are spent only if a quick table is 4 times as
/// large.
struct PlanCost {
  PlanCost(const Request& request, double keys, double bytes, double seconds)
      : too_large(bytes > static_cast<double>(request.resources.max_size)), weight(bytes) {
    if (!too_large) weight += std::max(0.0, seconds - free_seconds(keys)) * (0x1p20 + bytes / 20);
  }

  friend auto operator<=>(const PlanCost&, const PlanCost&) = default;

  /// By more than this share.
  [[nodiscard]] bool beats(const PlanCost& other, double share) const {
    return too_large != other.too_large ? other.too_large : weight < (1 - share) * other.weight;
  }

  bool too_large;
  double weight;
};

}  // namespace bitprobe
