#include "layouts/scanned/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/elementary.hpp"
#include "probing/run_view.hpp"
#include "probing/tolerance.hpp"
#include "samplers/distributions.hpp"

namespace bitprobe {
namespace {

/// More members make a bucket's repair more predictable, and fewer keep it in cache.
constexpr std::uint64_t bucket_members = 4096;

/// The cells that a member may clear. Zero rows take the rest of its error, since they lower the
/// density of the others more than further choices would gain.
constexpr std::uint64_t most_slack = 3;

/// Of belief propagation, where its time is worth 2% of the size. Twice as many gain another 0.5%.
constexpr unsigned usual_sweeps = 20;

/// For each member. They bound the repair's time and memory.
constexpr double most_intruders = 40;

/// The intruders expected among `span` keys, with so many cells set at random in each row.
double expected_intruders(const Request& request, const ScanShape& shape, double cells, double span,
                          double width) {
  const double density = -elementary::expm1(-cells / width);
  const std::uint64_t wrong = tolerance(request.error, shape.degree);
  return span * elementary::exp(log_binomial_tail(shape.graph.rows, density, wrong + 1));
}

/// A member may clear any s of its D cells. If all do so at random, some non-members stay wrong,
/// and no choice is left once they number ln C(D, s) for each member. This is the share of that
/// limit which the repair seldom fails to reach, fitted for errors from 1/8 to 0.45.
double reach(const Request& request, const ScanShape& shape, double slack) {
  return (shape.sweeps == 0 ? 0.59 : 0.665) * (1 - 0.3 / slack) *
         std::sqrt(std::min(1.0, 4 * request.error));
}

bool stores(const Request& request, const ScanShape& shape, double members, double span,
            double width) {
  const auto intruders = [&](double cells) {
    return expected_intruders(request, shape, cells, span, width);
  };
  // One-sided, a bucket must have none, which is then about as likely as not.
  if (request.one_sided) return intruders(members) <= 0.7;
  const auto rows = static_cast<double>(shape.graph.rows);
  const auto slack = static_cast<double>(tolerance(request.error, shape.degree) -
                                         (shape.degree - shape.graph.rows));
  return intruders(members) <= most_intruders * members &&
         intruders(members * (1 - slack / rows)) <=
             reach(request, shape, slack) * members * log_choose(rows, slack);
}

/// The scan and the repair of all buckets, fitted to builds of 28 to 36 bits.
double storing_seconds(const Request& request, const ScanShape& shape, double keys, double width) {
  const auto rows = static_cast<double>(shape.graph.rows);
  const auto buckets = static_cast<double>(shape.graph.buckets);
  const double universe = std::ldexp(1.0, static_cast<int>(request.universe.bits));
  // The scan reads a bit for each key and row, and slows as a bucket outgrows the caches.
  const double misses = std::clamp(std::sqrt(rows * width / 0x1p22), 1.0, 8.0);
  const double scan = 3.5e-12 * universe * rows * misses;
  const double setting = 4e-9 * keys * rows;
  // One-sided, about every other attempt fails.
  if (request.one_sided) return 2 * (scan + setting);
  const double intruders = expected_intruders(request, shape, keys / buckets, universe, width);
  const auto wrong = static_cast<double>(tolerance(request.error, shape.degree));
  const double pairs = keys * rows + intruders * (wrong + 1);
  return scan + setting + 1e-9 * (intruders * (400 + 4 * rows) + 4 * pairs * shape.sweeps);
}

std::optional<Scheme> plan_shape(const Request& request, const KeyStats& stats,
                                 const ScanShape& shape) {
  const RunGraph& graph = shape.graph;
  const auto keys = static_cast<double>(stats.keys);
  const auto buckets = static_cast<double>(graph.buckets);
  const double span = std::ldexp(1 / buckets, static_cast<int>(request.universe.bits));
  const std::optional<std::uint64_t> words = expected_width(request, shape, keys / buckets, span);
  if (!words) return std::nullopt;
  const ZeroRows zeros{graph.rows, 64 * graph.rows * *words * graph.buckets};
  Scheme scheme(request, stats,
                request.file_bytes(scanned_field_bytes + BucketWidths::field_bytes(graph.buckets),
                                   std::array{zeros.section_bytes(shape.degree)}),
                {Guarantee::certified, request.error, request.one_sided, shape.degree, {}},
                details_of(graph, shape.degree, 64 * *words), shape);
  scheme.build_seconds += storing_seconds(request, shape, keys, 64 * static_cast<double>(*words));
  // However much it would save, nobody expects to wait longer.
  if (scheme.build_seconds > 1800 + 1e-4 * keys) return std::nullopt;
  return scheme;
}

}  // namespace

std::optional<std::uint64_t> expected_width(const Request& request, const ScanShape& shape,
                                            double members, double span) {
  const auto enough = [&](std::uint64_t words) {
    return stores(request, shape, std::max(1.0, members), span, 64 * static_cast<double>(words));
  };
  std::uint64_t narrow = RunTable::least_width - 1;
  std::uint64_t wide = std::uint64_t{1} << (BucketWidths::width_bits - 1);
  if (!enough(wide)) return std::nullopt;
  while (wide - narrow > 1) {
    const std::uint64_t middle = (narrow + wide) / 2;
    (enough(middle) ? wide : narrow) = middle;
  }
  return wide;
}

std::optional<Scheme> plan_scanned(const Request& request, const KeyStats& stats) {
  const unsigned bits = request.universe.bits;
  if (bits <= RunGraph::run_bits || bits > RunGraph::most_bits) return std::nullopt;
  const std::uint64_t runs = std::uint64_t{1} << (bits - RunGraph::run_bits);
  const std::uint64_t buckets = std::clamp<std::uint64_t>(
      stats.keys / bucket_members, 1, std::min(runs, BucketWidths::most_buckets));
  std::optional<Scheme> best;
  for (std::uint64_t degree = 2; degree <= RunGraph::most_rows; ++degree) {
    const std::uint64_t wrong = tolerance(request.error, degree);
    if (wrong == tolerance(request.error, degree - 1)) continue;
    // Sizes fall and then rise with the degree.
    if (best && wrong > 2 * tolerance(request.error, best->header.promise.degree) + 2) break;
    const std::uint64_t zero_rows = request.one_sided ? 0 : wrong - std::min(wrong, most_slack);
    for (const unsigned sweeps : {0U, usual_sweeps}) {
      std::optional<Scheme> scheme =
          plan_shape(request, stats, {{bits, degree - zero_rows, buckets}, degree, sweeps});
      // More rows slow the scan, the repair and contains(), so they must save a little.
      if (scheme && (!best || scheme->cost().beats(best->cost(), 0.005))) best = std::move(scheme);
    }
  }
  return best;
}

}  // namespace bitprobe
