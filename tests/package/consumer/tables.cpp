// What bitprobe::tables must serve alone, even from a shared library.

#include <bitprobe/bitprobe.h>
#include <bitprobe/bitprobe.hpp>
#include <bitprobe/field/prime_field.hpp>

#include <vector>

int main() try {
  using bitprobe::Key;
  bitprobe::Set::build(std::vector<std::uint64_t>{2, 3, 5}).save("primes.bp");
  const auto primes = bitprobe::Set::open("primes.bp");
  if (!primes.contains(bitprobe::next_prime(4)) || primes.contains(4)) return 1;
  if (!(Key::integer(1) < Key::integer(2)) || bitprobe_key_count(nullptr) != 0) return 1;
  static_cast<void>(primes.contains("text"));
  return 1;
} catch (const bitprobe::Error& error) {
  return error.code() == bitprobe::ErrorCode::wrong_key_type ? 0 : 1;
} catch (...) {
  return 1;
}
