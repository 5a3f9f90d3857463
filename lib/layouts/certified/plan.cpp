#include "layouts/certified/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "probing/tolerance.hpp"
#include "samplers/distributions.hpp"

namespace bitprobe {
namespace {

/// More members even the buckets' loads, and fewer keep the repair in cache.
constexpr std::uint64_t bucket_members = 8192;

/// For each member. They bound the repair's time and memory.
constexpr double most_intruders = 40;

/// A member may clear any t of its D cells. If all do so at random, some non-members stay wrong,
/// and no choice is left once they number ln C(D, t) for each member. This is the share of that
/// limit which the search reaches in about ten steps a member, fitted for errors from 1/32 to 1/3.
double reach(double clear, double rows) {
  return 0.62 * (1 - 0.3 / clear) * std::sqrt(std::min(1.0, 4 * clear / rows));
}

/// Whether a bucket with so many members in a universe of `span` keys is expected to store.
bool stores(const Request& request, std::uint64_t degree, double members, double span,
            double width) {
  const std::uint64_t wrong = tolerance(request.error, degree);
  const auto intruders = [&](double cells) {
    return span * std::exp(log_binomial_tail(degree, -std::expm1(-cells / width), wrong + 1));
  };
  // One-sided, the whole table must have none, which is then about as likely as not.
  if (request.one_sided)
    return intruders(members) * std::ldexp(1 / span, static_cast<int>(request.universe.bits)) <=
           0.7;
  const auto rows = static_cast<double>(degree);
  const auto clear = static_cast<double>(wrong);
  return intruders(members) <= most_intruders * members &&
         intruders(members * (1 - clear / rows)) <=
             reach(clear, rows) * members * log_choose(rows, clear);
}

/// The smallest graph on which storing is expected to succeed, without its multiplier and salt.
std::optional<RunGraph> expected_graph(const Request& request, std::uint64_t keys) {
  const unsigned bits = request.universe.bits;
  if (bits <= RunGraph::run_bits || bits > 32) return std::nullopt;
  const std::uint64_t runs = std::uint64_t{1} << (bits - RunGraph::run_bits);
  const std::uint64_t buckets = std::clamp<std::uint64_t>(keys / bucket_members, 1, runs);
  const auto count = static_cast<double>(buckets);
  const double mean = std::max(1.0, static_cast<double>(keys) / count);
  // The fullest bucket under the best of a few multipliers, or what a typical intruder sees.
  const double deviations = request.one_sided ? 0.2 : std::sqrt(2 * std::log(count)) * 0.7;
  const double members = mean + deviations * std::sqrt(mean);
  const double span = std::ldexp(1 / count, static_cast<int>(bits));

  std::optional<RunGraph> best;
  for (std::uint64_t degree = 2; degree <= RunGraph::most_rows; ++degree) {
    if (tolerance(request.error, degree) == tolerance(request.error, degree - 1)) continue;
    // In words. More rows slow the scan, the repair and contains(), so they must save a little.
    std::uint64_t narrow = RunGraph::run_keys / 64 - 1;
    std::uint64_t wide = best ? best->bucket_cells() / degree / 65 : std::uint64_t{1} << 25;
    const auto enough = [&](std::uint64_t words) {
      return stores(request, degree, members, span, 64 * static_cast<double>(words));
    };
    if (wide <= narrow || !enough(wide)) continue;
    while (wide - narrow > 1) {
      const std::uint64_t middle = (narrow + wide) / 2;
      (enough(middle) ? wide : narrow) = middle;
    }
    best = RunGraph(bits, degree, {.width = 64 * wide, .buckets = buckets});
  }
  return best;
}

}  // namespace

Details details_of(const RunGraph& graph) {
  return {{"buckets", graph.fields.buckets}, {"width", graph.fields.width}};
}

std::optional<Scheme> plan_certified(const Request& request, const KeyStats& stats) {
  const std::optional<RunGraph> graph = expected_graph(request, stats.keys);
  if (!graph) return std::nullopt;
  return Scheme(request, stats, request.file_bytes(sizeof graph->fields, graph->sections()),
                {Guarantee::certified, request.error, request.one_sided, graph->degree, {}},
                details_of(*graph), *graph);
}

}  // namespace bitprobe
