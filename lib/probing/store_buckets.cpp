#include "probing/store_buckets.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "base/fail.hpp"
#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "bits/bit_string.hpp"

namespace bitprobe {

bool store_buckets(std::span<const std::size_t> loads, unsigned attempts,
                   const Resources& resources, std::string_view stage, const StoreBucket& store) {
  // The slowest, and those most likely to fail, go first.
  std::vector<std::size_t> order(loads.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t bucket) { return loads[bucket]; });
  Meter meter(resources.progress, stage, order.size());
  std::atomic<bool> failed = false;
  parallel_for(order.size(), resources.threads, [&](std::size_t turn, unsigned) {
    for (unsigned attempt = 0; !failed && !store(order[turn], attempt);) {
      if (++attempt == attempts) failed = true;
    }
    if (!failed) meter.advance();
  });
  return !failed;
}

std::optional<std::vector<std::uint64_t>> try_storing(std::shared_ptr<const Condenser> graph,
                                                      std::span<const Uint128> members,
                                                      const Decoder& decoder,
                                                      const StoreOptions& options) {
  try {
    return words_of(StoredSet(std::move(graph), members, decoder, options).cells());
  } catch (const Error& error) {
    if (error.code() != ErrorCode::build_failed) throw;
    return std::nullopt;
  }
}

}  // namespace bitprobe
