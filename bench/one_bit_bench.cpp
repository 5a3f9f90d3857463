// One-bit tables beside the least that their work could cost: a probe beside one random read of the
// same memory, and the scan beside loading its bytes from cache.

#include <bitprobe/bitprobe.hpp>

#include <array>
#include <cstring>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"
#include "harness.hpp"
#include "probing/run_scan.hpp"

namespace bitprobe::bench {
namespace {

using Words = std::vector<std::uint64_t>;

constexpr std::size_t query_count = 4'000'000;
constexpr std::size_t chain_length = 400'000;

struct Shape {
  const char* name;
  std::size_t keys;
  unsigned bits;
  Kind kind = Kind::one_probe;
  bool one_sided = false;
  unsigned probe_bits = 1;
};

Set build(const Shape& shape) {
  BuildOptions options;
  options.kind = shape.kind;
  options.universe_bits = shape.bits;
  options.one_sided = shape.one_sided;
  options.probe_bits = shape.probe_bits;
  return Set::build(random_words(shape.keys, shape.bits, 1), options);
}

/// A chain waits for each answer before it asks again. A loop lets the processor overlap them.
void add_probes(const Shape& shape) {
  const std::string name = shape.name;
  const Lazy<Set> table([=] { return build(shape); });
  const Lazy<Words> keys([=] { return random_words(query_count, shape.bits, 2); });
  const Lazy<Words> places([=] {
    Words offsets = random_words(query_count + 64, 64, 3);
    for (std::uint64_t& offset : offsets) offset = scale(offset, table->bytes().size() - 1);
    return offsets;
  });
  static std::vector<std::uint8_t> answers(query_count);
  static Random coins(1);
  const auto read = [=](std::size_t ahead) {
    const std::byte* bytes = table->bytes().data();
    const std::uint64_t* offsets = places->data();
    std::uint8_t* out = answers.data();
    for (std::size_t i = 0; i < query_count; ++i) {
      if (ahead != 0) __builtin_prefetch(bytes + offsets[i + ahead]);
      out[i] = std::to_integer<std::uint8_t>(bytes[offsets[i]]) & 1;
    }
  };
  add(name + " batch/prefetched reads", query_count, [=] { read(64); });
  add(
      name + " batch/query_many", query_count, [=] { table->query_many(*keys, coins(), answers); },
      [=] { return table->info().bits_per_key; });
  add(name + " loop/reads", query_count, [=] { read(0); });
  add(name + " loop/query", query_count, [=] {
    const Set& set = *table;
    std::uint8_t* out = answers.data();
    std::uint64_t coin = coins();
    for (const std::uint64_t key : *keys) *out++ = set.query(key, ++coin) ? 1 : 0;
  });
  add(name + " chain/reads", chain_length, [=] {
    const std::byte* bytes = table->bytes().data();
    std::uint64_t last = 0;
    for (const std::uint64_t offset :
         std::span(*places).subspan(coins.below(query_count - chain_length), chain_length)) {
      last = std::to_integer<std::uint64_t>(bytes[offset + last]) & 1;
    }
    benchmark::DoNotOptimize(last);
  });
  add(name + " chain/query", chain_length, [=] {
    const Set& set = *table;
    std::uint64_t last = 0;
    std::uint64_t coin = coins();
    for (const std::uint64_t key : std::span(*keys).first(chain_length))
      last = set.query(key ^ last, ++coin) ? 1 : 0;
    benchmark::DoNotOptimize(last);
  });
}

/// The C library's comparison, which loads with the widest vectors that the processor has.
void load_runs(const RunGraph& graph, const std::vector<std::byte>& zeros, std::uint64_t runs) {
  const std::size_t half = zeros.size() / 2;
  for (std::uint64_t left = runs * graph.rows * RunGraph::run_keys / 8; left >= 2 * half;
       left -= 2 * half) {
    benchmark::DoNotOptimize(std::memcmp(zeros.data(), zeros.data() + half, half));
    benchmark::ClobberMemory();
  }
}

/// One bucket of a table of 10^6 keys, with a sixteenth of its cells set. Times are per key
/// scanned.
void add_scans() {
  constexpr std::uint64_t width = 48'000;
  const RunGraph graph(32, 18, 244);
  static std::vector<std::byte> cells(graph.rows * width / 8);
  static const std::vector<std::byte> zeros(cells.size());
  for (std::uint64_t i = 0; i < graph.rows * width / 16; ++i) {
    set_bit(cells.data(), scale(split_mix(1, i), graph.rows * width));
  }
  const std::uint64_t runs = graph.first_run(1);
  const std::size_t keys = runs * RunGraph::run_keys;
  add("scan/vectors", keys,
      [=] { benchmark::DoNotOptimize(scan_bucket(graph, 0, cells, 6, keys)); });
  add("scan/loads alone", keys, [=] { load_runs(graph, zeros, runs); });
  add("scan/key by key", keys / 32, [=] {
    Words listed;
    for (std::uint64_t key = 0; key < keys / 32; ++key) {
      unsigned hits = 0;
      for (std::uint64_t row = 0; row < graph.rows; ++row)
        hits += get_bit(cells.data(), row * width + graph.column(key, row, width)) ? 1U : 0U;
      if (hits >= 6) listed.push_back(key);
    }
    benchmark::DoNotOptimize(listed);
  });
}

}  // namespace
}  // namespace bitprobe::bench

int main(int argc, char** argv) {
  using namespace bitprobe::bench;
  add_probes({.name = "union-bound", .keys = 1'000'000, .bits = 64, .one_sided = true});
  add_probes({.name = "zero-rows", .keys = 1'000'000, .bits = 64});
  add_probes({.name = "owned-bytes", .keys = 1'000'000, .bits = 64, .probe_bits = 8});
  add_probes({.name = "scanned", .keys = 1'000'000, .bits = 32});
  add_probes({.name = "decoded", .keys = 100'000, .bits = 40, .kind = bitprobe::Kind::condenser});
  add_scans();
  // As dense as 10^6 keys of 32 bits, in a quarter of the time.
  const Lazy<Words> keys([] { return random_words(250'000, 30, 1); });
  for (const unsigned threads : {1U, 2U}) {
    bitprobe::BuildOptions options;
    options.kind = bitprobe::Kind::one_probe;
    options.universe_bits = 30;
    options.threads = threads;
    add(threads == 1 ? "scanned build/one thread" : "scanned build/two threads", 250'000,
        [=] { benchmark::DoNotOptimize(bitprobe::Set::build(*keys, options)); });
  }
  return run(argc, argv);
}
