#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>

#include "base/bisect.hpp"
#include "layouts/bloom/blocks.hpp"

namespace bitprobe {
namespace bloom {
namespace {

/// The false-positive rate when the keys in a block are Poisson with the mean `load`, up to 256.
double expected_rate(double load) {
  // Plain arithmetic, so that every machine chooses the same size. For a block of k = `keys` - 1
  // keys, `weight` is load^k / k! and `clear` is the chance that a given bit is not set. A false
  // positive needs eight that are.
  double weight = 1;
  double clear = 1;
  double total = 0;
  double rate = 0;
  for (int keys = 1; keys <= 512 && weight > 1e-100; ++keys) {
    const double set_squared = (1 - clear) * (1 - clear);
    rate += weight * (set_squared * set_squared) * (set_squared * set_squared);
    total += weight;
    weight *= load / keys;
    clear *= 63.0 / 64;
  }
  return rate / total;
}

/// It aims 2% under the error, so that a large filter passes the builder's check at once.
std::uint64_t planned_blocks(const Request& request, std::uint64_t keys) {
  check_filter_error(request, keys);
  const double load = largest_where(
      256, 30, [&](double mean) { return expected_rate(mean) <= 0.98 * request.error; });
  return static_cast<std::uint64_t>(static_cast<double>(keys) / load) + 1;
}

/// Of the 2^48 ways in which a hash can choose its bits in a block, those that find all set.
double ways_to_pass(const void* block) {
  std::uint64_t ways = 1;
  for (const std::uint64_t word : load<std::array<std::uint64_t, block_words>>(block)) {
    ways *= static_cast<unsigned>(std::popcount(word));
  }
  return static_cast<double>(ways);
}

/// Both of these return the sum of ways_to_pass() over the blocks.
double fill_in_memory(const FilterHash& hash, const KeySource& keys, std::span<std::byte> blocks) {
  keys.scan(Order::by_number())->for_each_batch([&](const KeyBatch& batch) {
    insert(hash, batch, blocks);
  });
  double ways = 0;
  for (std::size_t at = 0; at < blocks.size(); at += block_bytes) ways += ways_to_pass(&blocks[at]);
  return ways;
}

/// A hash's top bits choose its block, so sorted hashes fill one block after another.
double fill_in_order(const KeySource& hashes, std::uint64_t blocks, BitStream section) {
  std::array<std::uint64_t, block_words> block{};
  std::uint64_t done = 0;
  double ways = 0;
  const auto finish_blocks_below = [&](std::uint64_t end) {
    for (; done < end; ++done, block = {}) {
      ways += ways_to_pass(block.data());
      section.append(as_text(std::as_bytes(std::span(block))));
    }
  };
  hashes.scan(Order::by_number())->for_each_batch([&](const KeyBatch& batch) {
    for (const std::uint64_t hash : batch.words) {
      finish_blocks_below(scale(hash, blocks));
      insert(hash, block);
    }
  });
  finish_blocks_below(blocks);
  section.finish();
  return ways;
}

std::optional<Scheme> plan(const Request& request, const KeyStats& stats) {
  const std::uint64_t blocks = planned_blocks(request, stats.keys);
  return Scheme(request, stats, request.file_bytes(0, std::array{blocks * block_bytes}),
                {Guarantee::average, request.error, true, 0, {}}, {{"blocks", blocks}}, blocks);
}

/// The rate of a small filter strays far from its mean, so the filter grows until its own is met.
bool build(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const Request& request = scheme.request;
  const FilterHash hash = hash_of(scheme.header);
  KeyCollector collected({KeyType::integer, 64}, request.resources);
  if (!writer.in_memory()) {
    request.check_size(scheme.file_bytes, scheme.header);
    keys.scan(Order::by_number())->for_each_key([&](const TableKey& key) {
      collected.add(hash(key));
    });
    collected.seal();
  }
  const KeySource hashes(collected, request.resources);
  for (auto blocks = scheme.shape_as<std::uint64_t>();; blocks += blocks / 64 + 1) {
    const ContainerWriter& container =
        writer.start(scheme.header, {}, std::array{blocks * block_bytes});
    const double ways = writer.in_memory()
                            ? fill_in_memory(hash, keys, container.section(0))
                            : fill_in_order(hashes, blocks, stream_into(container, 0));
    // The chance that a uniform hash finds all of its bits set.
    if (std::ldexp(ways, -48) / static_cast<double>(blocks) <= request.error) return true;
  }
}

}  // namespace
}  // namespace bloom

extern const Layout bloom_layout{
    .name = "split-block",
    .plan = bloom::plan,
    .build = bloom::build,
    .open = bloom::open,
    .streams = true,
};

}  // namespace bitprobe
