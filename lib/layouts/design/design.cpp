// The explicit scheme of Buhrman, Miltersen, Radhakrishnan and Venkatesh (2002). A key is a
// polynomial with c coefficients and owns its graph. Two graphs share at most c - 1 points, so K
// members set at most K (c - 1) cells of any other key, whatever the set.

#include <algorithm>

#include "probing/code_rows.hpp"

namespace bitprobe {
namespace {

constexpr double field_bytes = sizeof(std::uint64_t);

CodeRows::Buckets one_bucket(const CodeRows& rows, const KeySet& keys) {
  std::vector<Uint128> numbers(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) numbers[i] = keys[i].number;
  return rows.split(std::move(numbers));
}

std::optional<Scheme> plan_design(const Request& request, const KeyStats& stats) {
  const CodeShape shape = shape_for_load(request.universe.bits, 0,
                                         std::max<std::uint64_t>(stats.keys, 1), request.error);
  Scheme scheme(request, stats, request.file_bytes(field_bytes, std::array{shape.bytes}),
                {Guarantee::proved, request.error, true, shape.degree, {}},
                details_of(request.universe.bits, shape), shape);
  scheme.build_seconds += filling_seconds(request.universe.bits, shape, stats.keys);
  // Nothing is drawn at random.
  scheme.header.seed = 0;
  return scheme;
}

bool build_design(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const CodeRows rows = CodeRows::planned(scheme, scheme.shape_as<CodeShape>(), field_bytes);
  const CodeRows::Buckets members = one_bucket(rows, keys.load());
  const ContainerWriter& container =
      writer.start(scheme.header, FieldWriter().put(rows.shape().prime), rows.sections());
  rows.fill(members, container.section(0).data(), scheme.request.resources);
  return true;
}

class DesignView final : public CellView<DesignView>, public Certifying {
 public:
  explicit DesignView(const StoredTable& table)
      : CellView(table),
        rows_(table.header.universe,
              {0, table.fields().get<std::uint64_t>(), table.header.promise.degree}) {
    const Promise& promise = table.header.promise;
    expect_intact(table.header.keys * (rows_.code()->code().dimension() - 1) <=
                      tolerance(promise.error, promise.degree),
                  "the design has too few rows for its keys");
    table.expect_sections(rows_.sections());
  }

  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const override {
    return rows_.cell(number, row);
  }

  [[nodiscard]] Details details() const override { return rows_.details(); }

  [[nodiscard]] Certificate certify(const KeySet& members, unsigned threads) const override {
    return rows_.certify_loads(one_bucket(rows_, members), bits(), threads);
  }

 private:
  CodeRows rows_;
};

}  // namespace

extern const Layout design_layout{
    .name = "reed-solomon",
    .plan = plan_design,
    .build = build_design,
    .open = open_view<DesignView>,
    .one_bit = true,
};

}  // namespace bitprobe
