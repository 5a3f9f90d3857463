#pragma once

#include <bitprobe/hash/coins.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The pairwise independent hash x -> Tx + b over GF(2), with T constant along its diagonals
/// (Goldreich, appendix D.2.2). From n bits to m it takes n + 2m - 1 random bits, and about
/// nm / 4096 carry-less multiplications.
class ToeplitzHash {
 public:
  static constexpr std::size_t max_bits = std::size_t{1} << 30;

  /// Draws the n + m - 1 diagonals d, where T[i][j] = d[i - j + n - 1], and then b.
  /// Throws Error unless both lengths are 1 to max_bits.
  ToeplitzHash(std::size_t input_bits, std::size_t output_bits, const Coins& coins);

  [[nodiscard]] std::size_t input_bits() const noexcept { return input_bits_; }
  [[nodiscard]] std::size_t output_bits() const noexcept { return offset_.size(); }
  [[nodiscard]] std::size_t seed_bits() const noexcept {
    return input_bits_ + 2 * output_bits() - 1;
  }

  /// Throws Error unless `input` has exactly input_bits() bits.
  [[nodiscard]] boost::dynamic_bitset<> operator()(const boost::dynamic_bitset<>& input) const;

  /// Throws Error unless both lengths are at most 64 and `input` fits in input_bits().
  [[nodiscard]] std::uint64_t operator()(std::uint64_t input) const;

 private:
  std::size_t input_bits_;
  std::vector<std::uint64_t> diagonals_;
  boost::dynamic_bitset<> offset_;
};

/// The leftover hash lemma (Goldreich, appendix D.2.3) with a Toeplitz hash. If the source has the
/// stated min-entropy k and the seed is uniform and independent of it, then the seed and the m
/// output bits together are within statistical distance sqrt(2^(m - k)) / 2 of uniform.
class LeftoverHashExtractor {
 public:
  /// Takes as many output bits as `error` allows. Throws Error if that is none, and unless
  /// min_entropy <= source_bits and 0 < error <= 1/2.
  LeftoverHashExtractor(std::size_t source_bits, double min_entropy, double error);

  [[nodiscard]] std::size_t source_bits() const noexcept { return source_bits_; }
  [[nodiscard]] std::size_t output_bits() const noexcept { return output_bits_; }
  [[nodiscard]] std::size_t seed_bits() const noexcept {
    return source_bits_ + 2 * output_bits_ - 1;
  }
  /// The lemma's bound, which is at most the error asked for.
  [[nodiscard]] double distance() const noexcept { return distance_; }

  /// Throws Error if either string has the wrong length.
  [[nodiscard]] boost::dynamic_bitset<> extract(const boost::dynamic_bitset<>& source,
                                                const boost::dynamic_bitset<>& seed) const;

 private:
  std::size_t source_bits_;
  std::size_t output_bits_ = 0;
  double distance_ = 0;
};

}  // namespace bitprobe
#pragma GCC visibility pop
