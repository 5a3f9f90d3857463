#include "probing/run_view.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/parallel.hpp"
#include "probing/one_bit_view.hpp"
#include "probing/run_scan.hpp"
#include "probing/vector_probes.hpp"

namespace bitprobe {
namespace {

class RunView final : public CellView<RunView>, public Certifying {
 public:
  RunView(const StoredTable& table, RunTable runs)
      : CellView(table, table.header.promise.degree - runs.graph.rows),
        runs_(std::move(runs)),
        zeros_(runs_.zeros()),
        details_(details_of(runs_.graph, table.header.promise.degree,
                            64 * runs_.widths.total() / runs_.widths.size())) {}

  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const override {
    const RunGraph& graph = runs_.graph;
    const std::uint64_t index = graph.index(low_word(number));
    const auto [start, words] = runs_.widths[graph.bucket(index)];
    return zeros_.cell(
        row, 64 * (graph.rows * start + row * words) + graph.column(index, row, 64 * words));
  }

  [[nodiscard]] std::size_t probe_vectors(const WordProbes& probes) const override {
    return probe_runs(runs_, probes);
  }

  [[nodiscard]] Details details() const override { return details_; }

  /// Raises the worst count for as long as some bucket has a non-member above it.
  [[nodiscard]] Certificate certify(const KeySet& members, unsigned threads) const override {
    const RunGraph& graph = runs_.graph;
    std::vector<std::vector<std::uint64_t>> buckets = split_by_bucket(graph, members);
    std::vector<std::uint64_t> worst(thread_count(threads));
    parallel_for(buckets.size(), threads, [&](std::size_t bucket, unsigned worker) {
      std::vector<std::uint64_t>& own = buckets[bucket];
      std::ranges::sort(own);
      const ByteView cells =
          bits().subspan(runs_.offset_of(bucket), 8 * graph.rows * runs_.widths[bucket].width);
      for (std::uint64_t& hits = worst[worker]; hits < graph.rows; ++hits) {
        if (std::ranges::includes(own, scan_bucket(graph, bucket, cells, hits + 1, own.size())))
          break;
      }
    });
    return Certificate{std::ranges::max(worst)};
  }

 private:
  RunTable runs_;
  ZeroRows zeros_;
  Details details_;
};

}  // namespace

std::vector<std::vector<std::uint64_t>> split_by_bucket(const RunGraph& graph, const KeySet& keys) {
  std::vector<std::vector<std::uint64_t>> buckets(graph.buckets);
  for (const std::uint64_t key : keys.words) {
    buckets[graph.bucket(graph.index(key))].push_back(graph.index(key));
  }
  return buckets;
}

Details details_of(const RunGraph& graph, std::uint64_t degree, std::uint64_t width) {
  return {{"buckets", graph.buckets}, {"width", width}, {"zero_rows", degree - graph.rows}};
}

RunGraph checked_graph(const TableHeader& header, std::uint64_t rows, std::uint64_t buckets) {
  const unsigned bits = header.universe.bits;
  expect_intact(bits > RunGraph::run_bits && bits <= RunGraph::most_bits && rows >= 1 &&
                    rows <= std::min(header.promise.degree, RunGraph::most_rows) && buckets >= 1 &&
                    buckets <= std::uint64_t{1} << std::min(bits - RunGraph::run_bits, 20U),
                "the parameters of the graph are out of range");
  return {bits, rows, buckets};
}

std::unique_ptr<const View> open_run_table(const StoredTable& table, RunTable runs) {
  expect_intact(runs.graph.multiplier % 2 == 1, "the multiplier is even");
  table.expect_sections(std::array{runs.zeros().section_bytes(table.header.promise.degree)});
  return std::make_unique<RunView>(table, std::move(runs));
}

}  // namespace bitprobe
