#include "layouts/owned_bytes/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/bisect.hpp"
#include "base/elementary.hpp"
#include "layouts/owned_bytes/byte_rows.hpp"
#include "probing/bucket_widths.hpp"
#include "probing/tolerance.hpp"
#include "samplers/distributions.hpp"

namespace bitprobe {
namespace {

/// Few enough that a matching stays in the caches.
constexpr std::uint64_t bucket_members = 2048;
constexpr std::uint64_t most_rows = 2048;

/// The share of a large bucket's limit at which a small one still seldom fails.
constexpr double margin = 0.98;

/// Of a bisection, which is then right to a few parts in a million.
constexpr int halvings = 24;

/// The load up to which each member of a large bucket can own all but `spare` of its bytes
/// (Lelarge, 2012). In the part of the graph that decides it, a byte has Poisson(x) claims, and the
/// limit is where that part's members are short of as many bytes as it has contested ones.
double matching_limit(std::uint64_t rows, std::uint64_t spare) {
  const auto at_least = [](std::uint64_t trials, double p, std::uint64_t least) {
    return elementary::exp(log_binomial_tail(trials, p, least));
  };
  const auto count = static_cast<double>(rows);
  const double x = largest_where(6, halvings, [&](double claims) {
    const double taken = -elementary::expm1(-claims);
    const double contested = taken - claims * (1 - taken);
    const double needy = at_least(rows - 1, taken, spare);
    const double shortfall =
        count * taken * needy - static_cast<double>(spare) * at_least(rows, taken, spare + 1);
    return claims * shortfall < count * contested * needy;
  });
  return x / at_least(rows - 1, -elementary::expm1(-x), spare);
}

/// A non-member's byte is some member's with probability at most the load, and then has its mark
/// with probability 1 / 255, each up to the rounding of its hash, and independently in each row.
double failure_log2(const Request& request, std::uint64_t rows, double load) {
  const auto log_wrong = [&](double each) {
    const double match = each * (1 + 0x1p-10) * (1.0 / ByteRows::marks + 0x1p-32);
    return log_binomial_tail(rows, match, tolerance(request.error, rows) + 1);
  };
  const double first = log_wrong(load);
  double sum = 1;
  for (unsigned attempt = 1; attempt < byte_attempts; ++attempt) {
    sum += elementary::exp(log_wrong(load *= byte_load_step) - first);
  }
  return hashed_bits(request.universe) + (first + elementary::log(sum)) / std::numbers::ln2;
}

}  // namespace

double byte_width(double members, double load) { return std::floor(members / load) + 1; }

Details details_of(const Universe& universe, const ByteShape& shape) {
  Details details{{"buckets", shape.buckets}, {"load", shape.load}};
  if (universe.form() == KeyForm::bytes) details["fingerprint_bits"] = std::uint64_t{128};
  return details;
}

std::optional<Scheme> plan_owned_bytes(const Request& request, const KeyStats& stats) {
  if (request.probe_bits < 8 || request.one_sided) return std::nullopt;
  const auto keys = static_cast<double>(stats.keys);
  const std::uint64_t buckets =
      std::clamp<std::uint64_t>(stats.keys / bucket_members, 1, BucketWidths::most_buckets);
  std::optional<Scheme> best;
  for (std::uint64_t rows = 2; rows <= most_rows; ++rows) {
    const std::uint64_t spare = tolerance(request.error, rows);
    if (spare == tolerance(request.error, rows - 1)) continue;
    const auto is_safe = [&](double load) {
      return failure_log2(request, rows, load) <= failure_target_log2;
    };
    const double limit = margin * matching_limit(rows, spare);
    const bool is_last = is_safe(limit);
    if (!is_last && !is_safe(limit / 2)) continue;
    const ByteShape shape{is_last ? limit : largest_where(limit, halvings, is_safe), buckets};
    const double width = byte_width(keys / static_cast<double>(buckets), shape.load);
    if (2 * width > ByteRows::widest) break;
    const double fields = static_cast<double>(8 + ByteRows::field_bytes(request.universe, rows)) +
                          BucketWidths::field_bytes(buckets);
    const double bytes = static_cast<double>(rows * buckets) * width;
    Scheme scheme(request, stats, request.file_bytes(fields, std::array{bytes}),
                  {Guarantee::probabilistic, request.error, false, rows,
                   failure_log2(request, rows, shape.load), 8},
                  details_of(request.universe, shape), shape);
    // The matching, at 60 ns for each claim.
    scheme.build_seconds += 6e-8 * keys * static_cast<double>(rows);
    if (!best || scheme.file_bytes < best->file_bytes) best = std::move(scheme);
    // More rows would only take more space.
    if (is_last) break;
  }
  return best;
}

}  // namespace bitprobe
