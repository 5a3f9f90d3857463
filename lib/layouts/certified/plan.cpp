#include "layouts/certified/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "base/elementary.hpp"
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

/// The intruders expected in a bucket of `span` keys, with so many cells set at random in each row.
double expected_intruders(const Request& request, std::uint64_t degree, double cells, double span,
                          double width) {
  const double density = -elementary::expm1(-cells / width);
  return span *
         elementary::exp(log_binomial_tail(degree, density, tolerance(request.error, degree) + 1));
}

/// Whether a bucket with so many members in a universe of `span` keys is expected to store.
bool stores(const Request& request, std::uint64_t degree, double members, double span,
            double width) {
  const std::uint64_t wrong = tolerance(request.error, degree);
  const auto intruders = [&](double cells) {
    return expected_intruders(request, degree, cells, span, width);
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

/// The scan and the repair, fitted to builds of 28 and 32 bits.
double storing_seconds(const Request& request, const RunGraph& graph, double keys) {
  const auto rows = static_cast<double>(graph.degree);
  const auto buckets = static_cast<double>(graph.fields.buckets);
  const double universe = std::ldexp(1.0, static_cast<int>(request.universe.bits));
  // The scan reads a bit for each key and row, and slows as a bucket outgrows the caches.
  const double misses =
      std::clamp(std::sqrt(static_cast<double>(graph.bucket_cells()) / 0x1p22), 1.0, 8.0);
  const double scan = 3.5e-12 * universe * rows * misses;
  const double setting = 4e-9 * keys * rows;
  // One-sided, about every other attempt fails.
  if (request.one_sided) return 2 * (scan + setting);
  const double intruders = expected_intruders(request, graph.degree, keys / buckets, universe,
                                              static_cast<double>(graph.fields.width));
  return scan + setting + 1e-9 * intruders * (400 + 4 * rows);
}

/// For each number of rows that saves space, the narrowest graph on which storing is expected to
/// succeed, without its multiplier and salt.
std::vector<RunGraph> expected_graphs(const Request& request, std::uint64_t keys) {
  const unsigned bits = request.universe.bits;
  if (bits <= RunGraph::run_bits || bits > 32) return {};
  const std::uint64_t runs = std::uint64_t{1} << (bits - RunGraph::run_bits);
  const std::uint64_t buckets = std::clamp<std::uint64_t>(keys / bucket_members, 1, runs);
  const auto count = static_cast<double>(buckets);
  const double mean = std::max(1.0, static_cast<double>(keys) / count);
  // The fullest bucket under the best of a few multipliers, or what a typical intruder sees.
  const double deviations = request.one_sided ? 0.2 : std::sqrt(2 * elementary::log(count)) * 0.7;
  const double members = mean + deviations * std::sqrt(mean);
  const double span = std::ldexp(1 / count, static_cast<int>(bits));

  std::vector<RunGraph> graphs;
  for (std::uint64_t degree = 2; degree <= RunGraph::most_rows; ++degree) {
    if (tolerance(request.error, degree) == tolerance(request.error, degree - 1)) continue;
    // In words. More rows slow the scan, the repair and contains(), so they must save a little.
    std::uint64_t narrow = RunGraph::run_keys / 64 - 1;
    std::uint64_t wide =
        graphs.empty() ? std::uint64_t{1} << 25 : graphs.back().bucket_cells() / degree / 65;
    const auto enough = [&](std::uint64_t words) {
      return stores(request, degree, members, span, 64 * static_cast<double>(words));
    };
    if (wide <= narrow || !enough(wide)) continue;
    while (wide - narrow > 1) {
      const std::uint64_t middle = (narrow + wide) / 2;
      (enough(middle) ? wide : narrow) = middle;
    }
    graphs.emplace_back(bits, degree, RunGraph::Fields{.width = 64 * wide, .buckets = buckets});
  }
  return graphs;
}

}  // namespace

Details details_of(const RunGraph& graph) {
  return {{"buckets", graph.fields.buckets}, {"width", graph.fields.width}};
}

std::optional<Scheme> plan_certified(const Request& request, const KeyStats& stats) {
  std::optional<Scheme> best;
  for (const RunGraph& graph : expected_graphs(request, stats.keys)) {
    Scheme scheme(request, stats, request.file_bytes(sizeof graph.fields, graph.sections()),
                  {Guarantee::certified, request.error, request.one_sided, graph.degree, {}},
                  details_of(graph), graph);
    scheme.build_seconds += storing_seconds(request, graph, static_cast<double>(stats.keys));
    if (!best || scheme.cost() <= best->cost()) best = std::move(scheme);
  }
  return best;
}

}  // namespace bitprobe
