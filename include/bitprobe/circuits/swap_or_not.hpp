#pragma once

#include <bitprobe/base/random.hpp>
#include <bitprobe/hash/polynomial_hash.hpp>

#include <array>
#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A permutation of the numbers below `size` that is almost r-wise independent: the images of any
/// r fixed numbers are within statistical distance `error` of r distinct uniform ones.
///
/// It is the swap-or-not shuffle of Hoang, Morris and Rogaway (2012). A round draws K, pairs each x
/// with K - x, and swaps a pair if the coin of its larger member says so. One image or preimage
/// costs one coin a round, and nothing of the size of the domain is stored.
class SwapOrNot {
 public:
  /// Each round's coins are an r-wise independent polynomial hash, so the promise needs no
  /// assumption. That takes about r log2(size) random bits, and r operations a coin, in each round.
  /// Throws Error unless 1 <= independence < size, 0 < error < 1, and the polynomials fit in 1 GiB.
  SwapOrNot(std::uint32_t size, std::uint32_t independence, double error, const Coins& coins);

  /// The coins are a ChaCha20 stream under a key from `random`. Their cost does not grow with r,
  /// and the promise holds as far as that stream passes for random.
  SwapOrNot(std::uint32_t size, std::uint32_t independence, double error, Random& random);

  /// The fewest rounds t with (r / 2) sqrt(size) ((size + r) / 2 size)^(t/2) <= error.
  [[nodiscard]] static unsigned rounds_for(std::uint32_t size, std::uint32_t independence,
                                           double error);

  [[nodiscard]] std::uint32_t size() const noexcept { return size_; }

  /// Both throw Error unless their argument is below size().
  [[nodiscard]] std::uint32_t image(std::uint32_t number) const;
  [[nodiscard]] std::uint32_t preimage(std::uint32_t number) const;

  /// Every preimage, in order, far faster than one at a time.
  [[nodiscard]] std::vector<std::uint32_t> preimages() const;

 private:
  [[nodiscard]] std::uint32_t apply_round(std::size_t round, std::uint32_t number) const;

  std::uint32_t size_;
  std::vector<std::uint32_t> sums_;
  std::vector<PolynomialHash> polynomials_;
  std::array<std::byte, 32> key_{};
};

}  // namespace bitprobe
#pragma GCC visibility pop
