// Two-sided, and certified as in Ta-Shma (2002): list recovery names every non-member with too many
// cells set, and the repair leaves none.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/parallel.hpp"
#include "layouts/decoded/plan.hpp"
#include "probing/store_buckets.hpp"

namespace bitprobe {
namespace {

/// The plan has weighed the cost of the whole table. These stop a bucket far from its model.
constexpr DecodeLimits bucket_limits{.max_operations = 2e11, .max_bytes = 1 << 30, .threads = 1};

struct Shape {
  BucketPlan first;
  /// Of the section that loads alone would certify. Decoding is not worth it from there on.
  double bytes_by_loads;
};

std::optional<Scheme> plan_decoded(const Request& request, const KeyStats& stats) {
  if (request.universe.form() == KeyForm::bytes) return std::nullopt;
  const double bytes_by_loads = plan_by_loads(request, stats.keys).shape.bytes;
  const BucketPlan plan = plan_by_decoding(request, stats.keys, 1, bytes_by_loads);
  if (std::isinf(plan.shape.bytes)) return std::nullopt;
  Scheme scheme(request, stats,
                request.file_bytes(SaltedRows::field_bytes, std::array{plan.shape.bytes}),
                {Guarantee::certified, request.error, false, plan.shape.degree, {}},
                details_of(request.universe.bits, plan.shape), Shape{plan, bytes_by_loads});
  scheme.build_seconds += plan.decoding_seconds;
  return scheme;
}

/// Returns false if some bucket cannot be decoded or repaired.
bool try_plan(const Scheme& scheme, const BucketPlan& plan, const KeySet& keys,
              TableWriter& writer) {
  const Request& request = scheme.request;
  const CodeRows rows = CodeRows::planned(scheme, plan.shape, SaltedRows::field_bytes);
  const SaltedRows salted(request.universe, rows,
                          find_salt(request.universe, plan, keys, writer).salt);
  const CodeRows::Buckets buckets = salted.split(keys);
  std::vector<std::size_t> loads(buckets.size());
  for (std::size_t i = 0; i < buckets.size(); ++i) loads[i] = buckets[i].size();
  const ContainerWriter& container = salted.start(scheme.header, writer);
  const Decoder decoder = list_decoder(rows.code(), bucket_limits);
  const auto store = [&](std::size_t bucket, unsigned) {
    const auto words = try_storing(rows.code(), buckets[bucket], decoder,
                                   {.error = request.error, .seed = salted.salt()});
    if (!words) return false;
    container.write(0, bucket * rows.bucket_bytes(),
                    std::as_bytes(std::span(*words)).first(rows.bucket_bytes()));
    return true;
  };
  try {
    return store_buckets(loads, 1, request.resources, "decoding and repairing", store);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::too_large) throw;
    return false;
  }
}

bool build_decoded(const Scheme& scheme, const KeySource& source, TableWriter& writer) {
  const KeySet keys = source.load();
  const auto& shape = scheme.shape_as<Shape>();
  if (try_plan(scheme, shape.first, keys, writer)) return true;
  // After a stall, the plan allows for buckets that are 3% fuller, then 12%, up to 4.6 times.
  for (int stalls = 1; stalls < 12; ++stalls) {
    const BucketPlan plan = plan_by_decoding(scheme.request, keys.size(),
                                             1 + 0.03 * stalls * stalls, shape.bytes_by_loads);
    if (std::isinf(plan.shape.bytes)) break;
    if (try_plan(scheme, plan, keys, writer)) return true;
  }
  return false;
}

class DecodedView final : public SaltedView {
 public:
  explicit DecodedView(const StoredTable& table)
      : SaltedView(table),
        tolerance_(tolerance(table.header.promise.error, table.header.promise.degree)) {}

  [[nodiscard]] Certificate certify(const KeySet& members, unsigned threads) const override {
    const CodeRows& rows = salted().rows();
    const CodeRows::Buckets buckets = salted().split(members);
    const Condenser& code = *rows.code();
    std::vector<std::uint64_t> worst(thread_count(threads), tolerance_);
    parallel_for(buckets.size(), threads, [&](std::size_t bucket, unsigned worker) {
      std::vector<std::uint64_t> words(divide_up(rows.bucket_bytes(), 8));
      std::ranges::copy(bits().subspan(bucket * rows.bucket_bytes(), rows.bucket_bytes()),
                        std::as_writable_bytes(std::span(words)).begin());
      CellSet cells(words.begin(), words.end());
      cells.resize(code.cell_count());
      for (const Uint128 key : code.decode(cells, tolerance_ + 1, bucket_limits).keys) {
        if (std::ranges::binary_search(buckets[bucket], key)) continue;
        worst[worker] = std::max(worst[worker], code.hits(cells, key));
      }
    });
    const std::uint64_t hits = std::ranges::max(worst);
    return Certificate{hits, hits == tolerance_};
  }

 private:
  std::uint64_t tolerance_;
};

}  // namespace

extern const Layout decoded_layout{
    .name = "decoded",
    .plan = plan_decoded,
    .build = build_decoded,
    .open = open_view<DecodedView>,
    .one_bit = true,
};

}  // namespace bitprobe
