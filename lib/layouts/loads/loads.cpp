// One-sided, and certified by counting: each member of a bucket meets any other key in few rows, so
// a bucket that is not too full leaves every non-member within the error.

#include <array>

#include "probing/salted_buckets.hpp"

namespace bitprobe {
namespace {

std::optional<Scheme> plan_loads(const Request& request, const KeyStats& stats) {
  if (request.universe.form() == KeyForm::bytes) return std::nullopt;
  const BucketPlan plan = plan_by_loads(request, stats.keys);
  Scheme scheme(request, stats,
                request.file_bytes(SaltedRows::field_bytes, std::array{plan.shape.bytes}),
                {Guarantee::certified, request.error, true, plan.shape.degree, {}},
                details_of(request.universe.bits, plan.shape), plan);
  scheme.build_seconds += filling_seconds(request.universe.bits, plan.shape, stats.keys);
  return scheme;
}

/// It cannot fail: the shape follows the fullest bucket where no salt meets the plan.
bool build_loads(const Scheme& scheme, const KeySource& source, TableWriter& writer) {
  const Request& request = scheme.request;
  const auto& plan = scheme.shape_as<BucketPlan>();
  CodeRows rows = CodeRows::planned(scheme, plan.shape, SaltedRows::field_bytes);
  const KeySet keys = source.load();
  const Salting salting = find_salt(request.universe, plan, keys, writer);
  if (salting.fullest > plan.load) {
    const CodeShape wider = shape_for_load(request.universe.bits, plan.shape.bucket_bits,
                                           salting.fullest, request.error);
    rows = CodeRows::planned(scheme, wider, SaltedRows::field_bytes);
  }
  const SaltedRows salted(request.universe, rows, salting.salt);
  std::byte* cells = salted.start(scheme.header, writer).section(0).data();
  rows.fill(salted.split(keys), cells, request.resources);
  return true;
}

class LoadsView final : public SaltedView {
 public:
  using SaltedView::SaltedView;

  [[nodiscard]] Certificate certify(const KeySet& members, unsigned threads) const override {
    return salted().rows().certify_loads(salted().split(members), bits(), threads);
  }
};

}  // namespace

extern const Layout loads_layout{
    .name = "loads",
    .plan = plan_loads,
    .build = build_loads,
    .open = open_view<LoadsView>,
    .one_bit = true,
};

}  // namespace bitprobe
