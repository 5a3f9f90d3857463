// Recovers a message from more errors than unique decoding can correct.

#include <bitprobe/codes/reed_solomon.hpp>

#include <iostream>
#include <string>

int main() try {
  const std::string text = "one bit!";
  const bitprobe::ReedSolomon code(bitprobe::BinaryField(8), 64, text.size());
  std::vector<std::uint64_t> word =
      code.encode(std::vector<std::uint64_t>(text.begin(), text.end()));

  // Unique decoding stops at (64 - 8) / 2 = 28 errors.
  const std::size_t errors = 39;
  for (std::size_t i = 0; i < errors; ++i) word[i] ^= 1 + i * i % 251;
  std::cout << "unique decoding " << (code.decode(word) ? "succeeds\n" : "fails\n");
  for (const auto& message : code.list_decode(word, word.size() - errors)) {
    std::cout << "list decoding finds: ";
    for (const std::uint64_t symbol : message) std::cout << static_cast<char>(symbol);
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
