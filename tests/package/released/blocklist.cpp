// Builds a blocklist of addresses and CIDR blocks, saves it, and checks visitors against it.

#include <bitprobe/bitprobe.hpp>

#include <iostream>

int main() try {
  bitprobe::SetBuilder builder(bitprobe::KeyType::ip);
  for (const char* entry : {"192.0.2.7", "198.51.100.0/24", "2001:db8::/32"}) {
    builder.add(bitprobe::AddressRange::parse(entry));
  }
  builder.save("blocklist.bp");

  const bitprobe::Set blocked = bitprobe::Set::open("blocklist.bp");
  for (const char* visitor : {"198.51.100.42", "192.0.2.8", "2001:db8::1"}) {
    std::cout << visitor
              << (blocked.contains(blocked.parse_key(visitor)) ? " blocked\n" : " allowed\n");
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
