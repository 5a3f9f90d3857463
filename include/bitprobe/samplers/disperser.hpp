#pragma once

#include <bitprobe/field/binary_field.hpp>
#include <bitprobe/hash/coins.hpp>
#include <bitprobe/hash/toeplitz_hash.hpp>

#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The strong disperser of Meka, Reingold and Zhou (2014, Theorem 5), under one seed.
///
/// A source is a vertex of MargulisGraph(side_bits) and a slice i below steps(). The seed names
/// steps E_0, E_1, ... of six moves each, and the output is E_0(E_1(... E_i(vertex))): the walk is
/// taken backwards. Steps are affine, so each walk is composed ahead into one map of 24 bytes.
class WalkDisperser {
 public:
  static constexpr unsigned max_side_bits = 22;
  static constexpr std::uint32_t max_steps = 1U << 20;
  static constexpr unsigned moves_per_step = 6;

  /// Draws the moves of E_0 in the order in which they act, then those of E_1, and so on.
  /// Throws Error unless side_bits <= max_side_bits and 1 <= steps <= max_steps.
  WalkDisperser(unsigned side_bits, std::uint32_t steps, const Coins& coins);

  /// The paper's 2^(2c + 3) log2(1 / error) steps for sources that lack c bits of min-entropy,
  /// before it rounds them to a power of two. Throws Error above max_steps.
  [[nodiscard]] static std::uint32_t paper_steps(unsigned deficiency, double error);

  /// Proved: a set that holds a share `density` of all sources misses any given output, on average
  /// over outputs, for at most this share of the seeds. It is exp(-0.386 density steps).
  [[nodiscard]] static double miss_bound(std::uint32_t steps, double density);

  /// The fewest steps whose miss_bound() is at most `error`. Throws Error above max_steps.
  [[nodiscard]] static std::uint32_t proved_steps(double density, double error);

  [[nodiscard]] unsigned side_bits() const noexcept { return side_bits_; }
  [[nodiscard]] std::uint32_t steps() const noexcept {
    return static_cast<std::uint32_t>(maps_.size());
  }
  [[nodiscard]] std::uint64_t seed_bits() const noexcept {
    return maps_.size() * 3 * moves_per_step;
  }

  /// Vertex (x, y) has the number x 2^side_bits + y. Throws Error if an argument is out of range.
  [[nodiscard]] std::uint64_t operator()(std::uint64_t vertex, std::uint32_t slice) const;

 private:
  friend class CoveringHash;

  /// (x, y) -> (xx x + xy y + x0, yx x + yy y + y0), modulo 2^32.
  struct AffineMap {
    std::uint32_t xx, xy, x0, yx, yy, y0;
  };

  /// Ignores the bits of `vertex` above its 2 side_bits.
  [[nodiscard]] std::uint64_t apply(std::uint64_t vertex, std::uint64_t slice) const noexcept {
    const AffineMap& map = maps_[slice];
    const auto x = static_cast<std::uint32_t>(vertex >> side_bits_);
    const auto y = static_cast<std::uint32_t>(vertex);
    const std::uint32_t mask = (1U << side_bits_) - 1;
    return std::uint64_t{(map.xx * x + map.xy * y + map.x0) & mask} << side_bits_ |
           ((map.yx * x + map.yy * y + map.y0) & mask);
  }

  unsigned side_bits_;
  std::vector<AffineMap> maps_;
};

/// The structure of the general disperser of Meka, Reingold and Zhou (2014, Theorem 6), under one
/// seed. Nothing is proved about it: the theorem starts at sources of 2^29000 bits, so its coverage
/// is only measured.
///
/// One Toeplitz hash of the source picks where to split it. A second takes `inner_bits` bits y from
/// the low part. The high part, read as a polynomial over GF(2^inner_bits), is evaluated at y. The
/// output is the low bits of that value, followed by y.
class SplitDisperser {
 public:
  /// Throws Error unless 2 <= source_bits <= 64, output_bits <= source_bits, and
  /// inner_bits < output_bits <= 2 inner_bits.
  SplitDisperser(unsigned source_bits, unsigned output_bits, unsigned inner_bits,
                 const Coins& coins);

  [[nodiscard]] std::uint64_t seed_bits() const noexcept {
    return position_.seed_bits() + inner_.seed_bits();
  }

  /// Throws Error if `source` has more than source_bits bits.
  [[nodiscard]] std::uint64_t operator()(std::uint64_t source) const;

 private:
  unsigned output_bits_;
  BinaryField field_;
  ToeplitzHash position_;
  ToeplitzHash inner_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
