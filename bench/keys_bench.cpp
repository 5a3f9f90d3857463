// KeyReader on lines in memory, beside std::getline with the standard library's parsers.

#include <bitprobe/base/random.hpp>
#include <bitprobe/keys/reader.hpp>

#include <arpa/inet.h>

#include <charconv>
#include <sstream>

#include "harness.hpp"

namespace bitprobe::bench {
namespace {

constexpr std::size_t lines = 1'000'000;

enum class Shape { word, integer, hex, ipv4, ipv6 };

Key random_key(Shape shape, Random& random) {
  if (shape == Shape::word) return Key::text(std::string(3 + random.below(14), 'x'));
  if (shape == Shape::integer) return Key::integer(random());
  if (shape == Shape::hex) return Key::hex(random());
  if (shape == Shape::ipv4) return Key::ipv4(static_cast<std::uint32_t>(random()));
  const std::uint64_t network = random();
  return Key::ipv6(make_uint128(network, random()));
}

void read_plainly(std::istringstream& stream, Shape shape) {
  std::array<std::uint64_t, 2> value{};
  for (std::string line; std::getline(stream, line);) {
    if (shape == Shape::ipv4 || shape == Shape::ipv6) {
      inet_pton(shape == Shape::ipv4 ? AF_INET : AF_INET6, line.c_str(), value.data());
    } else if (shape != Shape::word) {
      std::from_chars(line.data(), line.data() + line.size(), value[0],
                      shape == Shape::hex ? 16 : 10);
    }
    benchmark::DoNotOptimize(value);
  }
}

void add_group(const std::string& name, Shape shape) {
  Random random(1);
  ReadOptions options;
  options.type = random_key(shape, random).type();
  const auto content = std::make_shared<std::string>();
  for (std::size_t i = 0; i < lines; ++i)
    content->append(random_key(shape, random).to_string()) += '\n';
  add(name + "/KeyReader", lines, [=] {
    KeyReader reader(*content, "keys", options);
    while (!reader.next().empty()) benchmark::ClobberMemory();
  });
  add(name + "/getline", lines, [shape, stream = std::make_shared<std::istringstream>(*content)] {
    stream->clear();
    stream->seekg(0);
    read_plainly(*stream, shape);
  });
}

}  // namespace
}  // namespace bitprobe::bench

int main(int argc, char** argv) {
  using namespace bitprobe::bench;
  add_group("word", Shape::word);
  add_group("integer", Shape::integer);
  add_group("hex", Shape::hex);
  add_group("ipv4", Shape::ipv4);
  add_group("ipv6", Shape::ipv6);
  return run(argc, argv);
}
