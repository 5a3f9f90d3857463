// An input is a sketch file, whose checksums are repaired before it is opened. Few mutants of a
// file decode, so its first bytes also choose a sketch's options and keys, which must come back.

#include <bitprobe/sketch/sketch.hpp>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "format/container.hpp"

namespace bitprobe {
namespace {

void open_and_decode(ByteView input) {
  std::vector<std::byte> bytes(input.begin(), input.end());
  repair_checksums(bytes);
  std::optional<Sketch> sketch;
  try {
    sketch = Sketch::from_bytes(bytes);
  } catch (const Error&) {
    return;
  }
  const auto found = sketch->decode();
  if (found && found->size() > sketch->options().capacity) std::abort();
  const auto nothing = difference(Sketch::from_bytes(sketch->to_bytes()), *sketch);
  if (!nothing || !nothing->empty()) std::abort();
}

void encode_and_decode(ByteView input) {
  if (input.empty() || input.size() > 100) return;
  const auto choice = std::to_integer<unsigned>(input[0]);
  SketchOptions options;
  options.key_type = KeyType::hex;
  options.scheme = choice % 16 == 0 ? SketchScheme::lattice : SketchScheme::compact;
  options.capacity = options.scheme == SketchScheme::lattice ? 2 : choice % 16;
  const std::size_t width = 1 + choice / 16 * 2;
  options.universe_bits = static_cast<unsigned>(8 * width);
  std::map<Key, Difference::Side> keys;
  for (input = input.subspan(1); input.size() > width; input = input.subspan(width + 1)) {
    keys[Key::digest(as_text(input.first(width)))] =
        static_cast<Difference::Side>(input[width] & std::byte{1});
  }
  Sketch sketch(options);
  std::vector<Difference> expected;
  for (const auto& [key, side] : keys) {
    side == Difference::Side::first ? sketch.add(key) : sketch.remove(key);
    expected.push_back({key, side});
  }
  const auto found = sketch.decode();
  if (keys.size() <= options.capacity ? found != expected : found.has_value()) std::abort();
}

}  // namespace
}  // namespace bitprobe

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const bitprobe::ByteView input = std::as_bytes(std::span(data, size));
  bitprobe::open_and_decode(input);
  bitprobe::encode_and_decode(input);
  return 0;
}
