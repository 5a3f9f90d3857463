// A one-bit table whose builder checks every key of the universe, so it needs no room for bad luck.

#include <bitprobe/base/random.hpp>
#include <bitprobe/sets/storing.hpp>

#include <algorithm>
#include <vector>

#include "base/parallel.hpp"
#include "bits/bit_string.hpp"
#include "layouts/certified/plan.hpp"
#include "layouts/certified/scan.hpp"
#include "probing/one_bit_view.hpp"
#include "probing/store_buckets.hpp"

namespace bitprobe {
namespace {

constexpr std::uint64_t widest_row = std::uint64_t{1} << 31;

/// One bucket's rows, for the storing step. Its keys are indices.
class BucketGraph final : public Condenser {
 public:
  explicit BucketGraph(const RunGraph& graph) : graph_(graph) {}

  [[nodiscard]] unsigned key_bits() const override { return width_of(graph_.mask); }
  [[nodiscard]] std::uint64_t degree() const override { return graph_.degree; }
  [[nodiscard]] std::uint64_t width() const override { return graph_.fields.width; }

  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override {
    return graph_.column(low_word(key), seed);
  }

  [[nodiscard]] std::vector<std::uint64_t> neighbours(Uint128 key) const override {
    const RunGraph graph = graph_;
    std::vector<std::uint64_t> cells(graph.degree);
    for (std::uint64_t row = 0; row < graph.degree; ++row) {
      cells[row] = row * graph.fields.width + graph.column(low_word(key), row);
    }
    return cells;
  }

 private:
  RunGraph graph_;
};

std::vector<std::size_t> loads_of(const RunGraph& graph, const KeySet& keys) {
  std::vector<std::size_t> loads(graph.fields.buckets);
  for (const std::uint64_t key : keys.words) ++loads[graph.bucket(graph.index(key))];
  return loads;
}

/// The members' indices, bucket by bucket.
std::vector<std::vector<std::uint32_t>> split(const RunGraph& graph, const KeySet& keys) {
  std::vector<std::vector<std::uint32_t>> buckets;
  for (const std::size_t load : loads_of(graph, keys)) buckets.emplace_back().reserve(load);
  for (const std::uint64_t key : keys.words) {
    buckets[graph.bucket(graph.index(key))].push_back(static_cast<std::uint32_t>(graph.index(key)));
  }
  return buckets;
}

/// The fullest bucket sets the size of all, so this tries several multipliers.
void draw_functions(RunGraph& graph, const KeySet& keys, Random& random, unsigned threads) {
  std::vector<RunGraph> tried(graph.fields.buckets == 1 ? 1 : 16, graph);
  for (RunGraph& each : tried) {
    each.fields.multiplier = random() >> 32 | 1;
    each.fields.salt = random();
  }
  std::vector<std::size_t> fullest(tried.size());
  parallel_for(tried.size(), threads, [&](std::size_t i, unsigned) {
    fullest[i] = std::ranges::max(loads_of(tried[i], keys));
  });
  graph = tried[static_cast<std::size_t>(std::ranges::min_element(fullest) - fullest.begin())];
}

/// The scan of one bucket, which gives up on a list too long to repair.
Decoder scanner(const RunGraph& graph, std::size_t bucket, std::size_t most) {
  return [&graph, bucket, most](const CellSet& cells, std::uint64_t threshold) {
    const std::vector<std::uint64_t> words = words_of(cells);
    const std::vector<std::uint64_t> listed =
        scan_bucket(graph, bucket, std::as_bytes(std::span(words)), threshold, most);
    if (listed.size() > most) fail(ErrorCode::build_failed, "the scan lists too many keys");
    return std::vector<Uint128>(listed.begin(), listed.end());
  };
}

/// Returns false if some bucket cannot be stored.
bool try_graph(const Scheme& scheme, const RunGraph& graph, const KeySet& keys,
               TableWriter& writer) {
  const Request& request = scheme.request;
  const ContainerWriter& container =
      writer.start(scheme.header, FieldWriter().put(graph.fields), graph.sections());
  const std::vector<std::vector<std::uint32_t>> buckets = split(graph, keys);
  BucketedTable table{
      .graph = std::make_shared<const BucketGraph>(graph),
      .options = {.error = request.error,
                  .one_sided = request.one_sided,
                  .seed = graph.fields.salt},
      .loads = {},
      .members_of =
          [&](std::size_t i) { return std::vector<Uint128>(buckets[i].begin(), buckets[i].end()); },
      .decoder_of =
          [&](std::size_t i) {
            const std::size_t members = buckets[i].size();
            return scanner(graph, i, request.one_sided ? members : 100 * members + 1000);
          },
      .stage = "scanning and repairing",
  };
  for (const auto& bucket : buckets) table.loads.push_back(bucket.size());
  return store_buckets(table, request.resources, container);
}

/// Widens the table until it is certified, or is no smaller than the scheme that would take over.
bool build_certified(const Scheme& scheme, const KeySource& source, TableWriter& writer) {
  const Request& request = scheme.request;
  const KeySet keys = source.load();
  auto graph = scheme.shape_as<RunGraph>();
  Random random(request.seed, "certified one-probe");
  for (std::uint64_t attempt = 1; graph.fields.width <= widest_row; ++attempt) {
    if (request.file_bytes(sizeof graph.fields, graph.sections()) >= scheme.bytes_to_beat) break;
    draw_functions(graph, keys, random, request.resources.threads);
    if (try_graph(scheme, graph, keys, writer)) return true;
    // By 1.5%, then 3%, and so on.
    graph.fields.width += 64 * divide_up(graph.fields.width / 64 * attempt, 64);
  }
  return false;
}

class CertifiedView final : public CellView<CertifiedView>, public Certifying {
 public:
  CertifiedView(const StoredTable& table, const RunGraph& graph) : CellView(table), graph_(graph) {}

  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const override {
    return graph_.cell(low_word(number), row);
  }

  [[nodiscard]] Details details() const override { return details_of(graph_); }

  /// Raises the worst count for as long as some bucket has a non-member above it.
  [[nodiscard]] Certificate certify(const KeySet& members, unsigned threads) const override {
    std::vector<std::vector<std::uint32_t>> buckets = split(graph_, members);
    const std::size_t bucket_bytes = graph_.bucket_cells() / 8;
    std::vector<std::uint64_t> worst(thread_count(threads));
    parallel_for(buckets.size(), threads, [&](std::size_t bucket, unsigned worker) {
      std::vector<std::uint32_t>& own = buckets[bucket];
      std::ranges::sort(own);
      const ByteView cells = bits().subspan(bucket * bucket_bytes, bucket_bytes);
      for (std::uint64_t& hits = worst[worker]; hits < graph_.degree; ++hits) {
        if (std::ranges::includes(own, scan_bucket(graph_, bucket, cells, hits + 1, own.size())))
          break;
      }
    });
    return Certificate{std::ranges::max(worst)};
  }

 private:
  void fetch_cells(std::span<const std::uint64_t> words, const std::uint64_t* rows,
                   std::uint64_t* cells) const override {
    find_cells(graph_, words, rows, bits().data(), cells);
  }

  RunGraph graph_;
};

std::unique_ptr<const View> open_certified(const StoredTable& table) {
  const auto stored = table.fields().get<RunGraph::Fields>();
  const unsigned bits = table.header.universe.bits;
  const Promise& promise = table.header.promise;
  expect_intact(bits > RunGraph::run_bits && bits <= 32 && promise.degree <= RunGraph::most_rows &&
                    stored.width % 64 == 0 && stored.width >= RunGraph::run_keys &&
                    stored.width <= widest_row && stored.buckets >= 1 &&
                    stored.buckets <= std::uint64_t{1} << (bits - RunGraph::run_bits) &&
                    stored.multiplier % 2 == 1,
                "the parameters of the graph are out of range");
  const RunGraph graph(bits, promise.degree, stored);
  table.expect_sections(graph.sections());
  return std::make_unique<CertifiedView>(table, graph);
}

}  // namespace

extern const Layout certified_layout{
    .name = "certified",
    .plan = plan_certified,
    .build = build_certified,
    .open = open_certified,
    .one_bit = true,
};

}  // namespace bitprobe
