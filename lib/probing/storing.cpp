#include <bitprobe/sets/storing.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"
#include "bits/bit_string.hpp"
#include "bits/rank.hpp"
#include "bits/sort.hpp"
#include "probing/repair.hpp"
#include "probing/tolerance.hpp"

namespace bitprobe {
namespace {

/// Appends the ranks of those of `cells` that are set as one list, if there are at least `least`.
void append_set_cells(const RankedBits& table, std::vector<std::uint64_t> cells,
                      std::uint64_t least, Repair::Lists& lists) {
  std::size_t set = 0;
  for (const std::uint64_t cell : cells) {
    cells[set] = cell;
    set += table[cell] ? 1U : 0U;
  }
  if (set < least) return;
  if (lists.items.size() + set > std::numeric_limits<std::int32_t>::max()) {
    fail(ErrorCode::too_large, "the repair takes at most 2^31 pairs of a key and a cell");
  }
  for (const std::uint64_t cell : std::span(cells).first(set))
    lists.items.push_back(table.rank(cell));
  lists.starts.push_back(static_cast<Repair::Index>(lists.items.size()));
}

std::vector<Uint128> distinct(std::vector<Uint128> keys) {
  keys.resize(sort_unique(keys));
  return keys;
}

/// Every key with at least `threshold` of its cells in `cells`, in rising order, by trying each.
std::vector<Uint128> scan_keys(const Condenser& graph, const CellSet& cells,
                               std::uint64_t threshold, unsigned threads) {
  if (cells.size() != graph.cell_count()) {
    fail(ErrorCode::invalid_argument, "the cells are not this graph's");
  }
  const unsigned stride_bits = std::min(graph.key_bits(), 12U);
  const std::uint64_t degree = graph.degree();
  const std::uint64_t width = graph.width();
  std::vector<std::vector<Uint128>> found(thread_count(threads));
  const auto scan_stride = [&](std::size_t stride, unsigned worker) {
    for (std::uint64_t key = stride << stride_bits; key < (stride + 1) << stride_bits; ++key) {
      std::uint64_t hits = 0;
      for (std::uint64_t row = 0; hits < threshold && hits + degree - row >= threshold; ++row) {
        hits += cells[row * width + graph.cell(key, row)] ? 1U : 0U;
      }
      if (hits >= threshold) found[worker].push_back(key);
    }
  };
  parallel_for(std::size_t{1} << (graph.key_bits() - stride_bits), threads, scan_stride);
  for (const auto& more : std::span(found).subspan(1)) {
    found[0].insert(found[0].end(), more.begin(), more.end());
  }
  return distinct(std::move(found[0]));
}

}  // namespace

Decoder list_decoder(std::shared_ptr<const Condenser> graph, const DecodeLimits& limits) {
  if (!graph) fail(ErrorCode::invalid_argument, "a decoder needs a graph");
  return [graph = std::move(graph), limits](const CellSet& cells, std::uint64_t threshold) {
    return graph->decode(cells, threshold, limits).keys;
  };
}

Decoder scan_decoder(std::shared_ptr<const Condenser> graph, const DecodeLimits& limits) {
  if (!graph) fail(ErrorCode::invalid_argument, "a decoder needs a graph");
  const double operations =
      std::ldexp(4.0 * static_cast<double>(graph->degree()), static_cast<int>(graph->key_bits()));
  if (operations > limits.max_operations || graph->key_bits() > 48) {
    fail(ErrorCode::too_large, "a scan of 2^", graph->key_bits(), " keys takes about ", operations,
         " operations, over the limit of ", limits.max_operations);
  }
  return [graph = std::move(graph), limits](const CellSet& cells, std::uint64_t threshold) {
    return scan_keys(*graph, cells, threshold, limits.threads);
  };
}

StoredSet::StoredSet(std::shared_ptr<const Condenser> graph, std::span<const Uint128> members,
                     const Decoder& decoder, const StoreOptions& options)
    : graph_(std::move(graph)) {
  if (!graph_ || !decoder) fail(ErrorCode::invalid_argument, "storing needs a graph and a decoder");
  require_error(options.error);
  if (graph_->cell_count() > std::uint64_t{1} << 34) {
    fail(ErrorCode::too_large, "the graph has ", graph_->cell_count(),
         " cells, over the limit of 2^34");
  }
  zero_rows_ = std::min(options.zero_rows, graph_->degree());
  tolerance_ = tolerance(options.error, graph_->degree() + zero_rows_);
  // An error of 1/2 on both sides would leave no key certain.
  const bool one_sided = options.one_sided || options.error == 0.5;
  if (options.zero_rows > (one_sided ? 0 : tolerance_)) {
    fail(ErrorCode::invalid_argument, "with ", options.zero_rows,
         " zero rows, a member would be wrong more often than it may");
  }
  cells_.resize(graph_->cell_count());
  const std::vector<Uint128> keys = distinct({members.begin(), members.end()});
  if (keys.empty()) return;
  for (const Uint128 key : keys) {
    for (const std::uint64_t cell : graph_->neighbours(key)) cells_.set(cell);
  }

  std::vector<Uint128> listed;
  std::ranges::set_difference(distinct(decoder(cells_, tolerance_ + 1)), keys,
                              std::back_inserter(listed));
  if (listed.empty()) return;
  const RankedBits ranks(std::as_bytes(std::span<const std::uint64_t>(words_of(cells_))));
  Repair::Lists lists;
  lists.items.reserve(keys.size() * graph_->degree() + listed.size() * (tolerance_ + 2));
  for (const Uint128 key : keys) append_set_cells(ranks, graph_->neighbours(key), 0, lists);
  for (const Uint128 key : listed)
    append_set_cells(ranks, graph_->neighbours(key), tolerance_ + 1, lists);
  report_.intruders = lists.size() - keys.size();
  if (report_.intruders == 0) return;
  if (one_sided) {
    fail(ErrorCode::build_failed, report_.intruders, " non-members have too many cells set, which ",
         "a one-sided table cannot repair; use a wider graph");
  }

  Repair repair(std::move(lists), keys.size(), ranks.count(),
                {tolerance_ - zero_rows_, tolerance_});
  const std::uint64_t steps =
      std::min(options.search_steps, ~std::uint64_t{0} / keys.size()) * keys.size();
  if (options.sweeps > 0) repair.propagate(options.sweeps);
  const bool is_done = options.sweeps == 0 && repair.alternate(report_.rounds);
  if (!is_done && !repair.search(steps, options.seed, report_.search_steps)) {
    fail(ErrorCode::build_failed, "the repair of ", report_.intruders, " intruders among ",
         keys.size(), " members stalled; use a wider graph, or mix the keys first");
  }
  std::size_t rank = 0;
  for (std::size_t cell = cells_.find_first(); cell != CellSet::npos;
       cell = cells_.find_next(cell)) {
    cells_[cell] = repair.is_set(rank++);
  }
}

bool StoredSet::query(Uint128 key, std::uint64_t coins) const {
  const std::uint64_t row = coins % (graph_->degree() + zero_rows_);
  return row < graph_->degree() && cells_[row * graph_->width() + graph_->cell(key, row)];
}

bool StoredSet::contains(Uint128 key) const { return graph_->hits(cells_, key) > tolerance_; }

}  // namespace bitprobe
