// A client that holds only a table's header, and makes one probe of the file for each question.
// Usage: example-one_bit_client TABLE KEY...

#include <bitprobe/base/random.hpp>
#include <bitprobe/bitprobe.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <iostream>
#include <vector>

namespace {

/// This could as well be an HTTP range request, or private information retrieval.
std::vector<std::uint8_t> fetch(int file, std::uint64_t offset, std::size_t size) {
  std::vector<std::uint8_t> bytes(size);
  if (pread(file, bytes.data(), size, static_cast<off_t>(offset)) != static_cast<ssize_t>(size)) {
    throw std::runtime_error("cannot read the table");
  }
  return bytes;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: example-one_bit_client TABLE KEY...");
  const int file = open(argv[1], O_RDONLY);
  const std::size_t header_size = bitprobe::Locator::header_size(fetch(file, 0, 64));
  const auto locator = bitprobe::Locator::from_header(fetch(file, 0, header_size));

  bitprobe::Random coins(bitprobe::system_seed());
  for (int i = 2; i < argc; ++i) {
    const auto place = locator.place(locator.parse_key(argv[i]), coins.below(locator.degree()));
    const bool member = place && place->says_yes(fetch(file, place->offset, 1)[0]);
    std::cout << argv[i] << (member ? " yes\n" : " no\n");
  }
  close(file);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
