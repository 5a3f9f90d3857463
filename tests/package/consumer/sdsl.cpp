// The kinds of bitprobe::sdsl must reach the one registry, which is in another library.

#include <bitprobe/bitprobe.hpp>
#include <bitprobe/sets/sdsl.hpp>

#include <iostream>
#include <vector>

int main() try {
  bitprobe::register_sdsl_kinds();
  const std::vector<std::uint64_t> keys{2, 3, 5, 7};
  for (const auto kind : {bitprobe::Kind::elias_fano, bitprobe::Kind::rrr}) {
    bitprobe::BuildOptions options;
    options.kind = kind;
    options.universe_bits = 8;
    const auto built = bitprobe::Set::build(keys, options);
    const auto set = bitprobe::Set::view(built.bytes());
    set.verify();
    if (set.info().kind != kind || !set.contains(5) || set.contains(6)) return 1;
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
