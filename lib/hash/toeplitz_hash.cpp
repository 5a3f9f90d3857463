#include <bitprobe/hash/toeplitz_hash.hpp>

#include <bitprobe/field/binary_field.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/elementary.hpp"
#include "base/fail.hpp"
#include "base/require.hpp"
#include "bits/bit_string.hpp"
#include "bits/packed.hpp"

namespace bitprobe {

ToeplitzHash::ToeplitzHash(std::size_t input_bits, std::size_t output_bits, const Coins& coins)
    : input_bits_(require_range("a Toeplitz hash's input bits", input_bits, 1, max_bits)) {
  require_range("a Toeplitz hash's output bits", output_bits, 1, max_bits);
  diagonals_ = words_of(draw_string(coins, input_bits + output_bits - 1));
  offset_ = draw_string(coins, output_bits);
}

// Tx is the m coefficients from degree n - 1 up of the product of d and x as polynomials.
boost::dynamic_bitset<> ToeplitzHash::operator()(const boost::dynamic_bitset<>& input) const {
  require_length("the input", input.size(), input_bits_);
  const std::vector<std::uint64_t> words = words_of(input);
  const std::size_t first = (input_bits_ - 1) / 64;
  boost::dynamic_bitset<> product;
  std::uint64_t carry = 0;
  for (std::size_t place = first == 0 ? 0 : first - 1; place < diagonals_.size(); ++place) {
    Uint128 sum = carry;
    for (std::size_t j = 0; j <= std::min(place, words.size() - 1); ++j) {
      sum ^= carryless_multiply(diagonals_[place - j], words[j]);
    }
    if (place >= first) product.append(low_word(sum));
    carry = high_word(sum);
  }
  product >>= (input_bits_ - 1) % 64;
  product.resize(output_bits());
  return product ^ offset_;
}

std::uint64_t ToeplitzHash::operator()(std::uint64_t input) const {
  if (input_bits_ > 64 || output_bits() > 64) {
    fail(ErrorCode::invalid_argument, "a hash from ", input_bits_, " bits to ", output_bits(),
         " does not work on words; pass a bit string");
  }
  require_fit(input, input_bits_);
  Uint128 product = carryless_multiply(diagonals_[0], input);
  if (diagonals_.size() > 1) product ^= carryless_multiply(diagonals_[1], input) << 64;
  std::array<std::uint64_t, 2> offset{};
  boost::to_block_range(offset_, offset.begin());
  return keep_low(low_word(product >> (input_bits_ - 1)), output_bits()) ^ offset[0];
}

LeftoverHashExtractor::LeftoverHashExtractor(std::size_t source_bits, double min_entropy,
                                             double error)
    : source_bits_(require_range("the source's bits", source_bits, 1, ToeplitzHash::max_bits)) {
  require_error(error);
  const double loss = -2 * elementary::log2(2 * error);
  if (!(min_entropy >= loss + 1 && min_entropy <= static_cast<double>(source_bits))) {
    fail(ErrorCode::invalid_argument, "at error ", error, " the min-entropy must be at least ",
         loss + 1, " and at most the source's ", source_bits, " bits, not ", min_entropy);
  }
  const double bits = std::floor(min_entropy - loss);
  output_bits_ = static_cast<std::size_t>(bits);
  distance_ = elementary::exp2((bits - min_entropy) / 2 - 1);
}

boost::dynamic_bitset<> LeftoverHashExtractor::extract(const boost::dynamic_bitset<>& source,
                                                       const boost::dynamic_bitset<>& seed) const {
  require_length("the seed", seed.size(), seed_bits());
  return ToeplitzHash(source_bits_, output_bits_, listed_coins(seed))(source);
}

}  // namespace bitprobe
