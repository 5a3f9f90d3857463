#include "probing/key_numbers.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "base/sodium.hpp"

namespace bitprobe {

KeyNumbers::KeyNumbers(const Universe& universe, FieldReader& fields)
    : key_(fields.get_bytes(field_bytes).data()), fingerprints_(universe.form() == KeyForm::bytes) {
  start_sodium();
}

Uint128 KeyNumbers::fingerprint(std::string_view bytes) const {
  std::array<unsigned char, 16> digest{};
  crypto_generichash(digest.data(), digest.size(),
                     reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                     reinterpret_cast<const unsigned char*>(key_), field_bytes);
  return load<Uint128>(digest.data());
}

std::vector<Uint128> KeyNumbers::of_all(const KeySet& keys, unsigned threads) const {
  std::vector<Uint128> numbers(keys.size());
  constexpr std::size_t stride = 4096;
  parallel_for(divide_up(keys.size(), stride), threads, [&](std::size_t block, unsigned) {
    const std::size_t end = std::min(keys.size(), (block + 1) * stride);
    for (std::size_t i = block * stride; i < end; ++i) numbers[i] = (*this)(keys[i]);
  });
  return numbers;
}

}  // namespace bitprobe
