// Two sites find the difference between their sets of IDs by exchanging one small sketch.

#include <bitprobe/sketch/sketch.hpp>

#include <iostream>
#include <numeric>
#include <vector>

namespace {

bitprobe::Sketch sketch_of_ids_from(std::uint64_t first) {
  std::vector<std::uint64_t> ids(10000);
  std::iota(ids.begin(), ids.end(), first);
  bitprobe::SketchOptions options;
  options.capacity = 10;
  bitprobe::Sketch sketch(options);
  sketch.add(ids);
  return sketch;
}

}  // namespace

int main() try {
  const std::vector<std::byte> message = sketch_of_ids_from(2).to_bytes();
  std::cout << "sent " << message.size() << " bytes\n";

  const auto keys =
      bitprobe::difference(sketch_of_ids_from(1), bitprobe::Sketch::from_bytes(message));
  if (!keys) throw std::runtime_error("more than 10 differences");
  for (const auto& [key, side] : *keys) {
    std::cout << key.to_string()
              << (side == bitprobe::Difference::Side::first ? " is only here\n"
                                                            : " is only there\n");
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
