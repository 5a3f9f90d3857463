// Adding keys to a sketch, beside what libsodium needs to generate a key's column, and decoding.

#include <bitprobe/base/random.hpp>
#include <bitprobe/sketch/sketch.hpp>

#include <sodium.h>

#include <array>

#include "base/fail.hpp"
#include "base/sodium.hpp"
#include "harness.hpp"

namespace bitprobe::bench {
namespace {

constexpr std::size_t batch = 4096;

/// Threads: 1, or 0 for all cores.
Sketch new_sketch(std::uint64_t capacity, SketchScheme scheme, KeyType type = KeyType::integer,
                  unsigned threads = 1) {
  SketchOptions options;
  options.capacity = capacity;
  options.scheme = scheme;
  options.key_type = type;
  options.threads = threads;
  return Sketch(options);
}

/// ChaCha20 alone, without the hash that gives it its key.
void generate_columns() {
  std::array<unsigned char, 2048> column{};
  std::array<unsigned char, crypto_stream_chacha20_KEYBYTES> key{};
  const std::array<unsigned char, crypto_stream_chacha20_NONCEBYTES> nonce{};
  for (std::size_t i = 0; i < batch; ++i) {
    key[0] = static_cast<unsigned char>(i);
    crypto_stream_chacha20(column.data(), column.size(), nonce.data(), key.data());
    benchmark::DoNotOptimize(column);
  }
}

void add_adding(const std::string& name, Sketch sketch) {
  add(name, batch,
      [kept = std::make_shared<Sketch>(std::move(sketch)), keys = random_words(batch, 64, 1)] {
        kept->add(keys);
      });
}

/// A full sketch, with half of the differences on each side.
void add_decoding(const std::string& name, std::uint64_t capacity, SketchScheme scheme) {
  const Lazy<Sketch> full([=] {
    Sketch sketch = new_sketch(capacity, scheme);
    Random random(2);
    for (std::uint64_t i = 0; i < capacity; ++i) {
      i % 2 == 0 ? sketch.add(Key::integer(random())) : sketch.remove(Key::integer(random()));
    }
    return sketch;
  });
  add(name, 1, [=] {
    const auto found = full->decode();
    if (!found || found->size() != capacity) fail(ErrorCode::build_failed, name, " failed");
  });
}

void add_groups(std::uint64_t capacity) {
  using enum SketchScheme;
  const std::string adding = concat("add-", capacity, '/');
  add(adding + "libsodium's column", batch, generate_columns);
  add_adding(adding + "compact", new_sketch(capacity, compact));
  add_adding(adding + "compact on all cores", new_sketch(capacity, compact, KeyType::integer, 0));
  add_adding(adding + "compact of 256 bits", new_sketch(capacity, compact, KeyType::hex));
  add_adding(adding + "lattice", new_sketch(capacity, lattice));
  add_decoding(concat("decode-", capacity, "/compact"), capacity, compact);
  add_decoding(concat("decode-", capacity, "/lattice"), capacity, lattice);
}

}  // namespace
}  // namespace bitprobe::bench

int main(int argc, char** argv) try {
  bitprobe::start_sodium();
  for (const std::uint64_t capacity : {10U, 100U, 1000U}) bitprobe::bench::add_groups(capacity);
  return bitprobe::bench::run(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
