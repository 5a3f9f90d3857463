#include "probing/store_buckets.hpp"

#include <algorithm>
#include <numeric>

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "bits/bit_string.hpp"
#include "bits/packed.hpp"

namespace bitprobe {

bool store_buckets(const BucketedTable& table, const Resources& resources,
                   const ContainerWriter& container) {
  const std::uint64_t bucket_bytes = bytes_for_bits(table.graph->cell_count());
  // Those most likely to fail go first.
  std::vector<std::size_t> order(table.loads.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t bucket) { return table.loads[bucket]; });
  Meter meter(resources.progress, table.stage, order.size());
  try {
    parallel_for(order.size(), resources.threads, [&](std::size_t turn, unsigned) {
      const std::size_t bucket = order[turn];
      const StoredSet stored(table.graph, table.members_of(bucket), table.decoder_of(bucket),
                             table.options);
      const std::vector<std::uint64_t> words = words_of(stored.cells());
      container.write(0, bucket * bucket_bytes,
                      std::as_bytes(std::span(words)).first(bucket_bytes));
      meter.advance();
    });
  } catch (const Error& error) {
    if (error.code() != ErrorCode::build_failed) throw;
    return false;
  }
  return true;
}

}  // namespace bitprobe
