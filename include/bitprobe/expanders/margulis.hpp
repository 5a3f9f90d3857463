#pragma once

#include <bitprobe/base/uint128.hpp>
#include <bitprobe/hash/coins.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A power of the expander of Margulis (1973) and Gabber and Galil (1981).
///
/// A vertex is a pair (x, y) modulo 2^side_bits. There are eight moves: x gains or loses 2y or
/// 2y + 1, or y gains or loses 2x or 2x + 1. One step is `power` moves, so the degree is 8^power.
/// Nothing is stored: a move is a shift and an addition.
class MargulisGraph {
 public:
  struct Vertex {
    Uint128 x = 0;
    Uint128 y = 0;
    bool operator==(const Vertex&) const = default;
  };

  /// Throws Error unless side_bits <= 128 and 1 <= power <= 4096.
  explicit MargulisGraph(unsigned side_bits, unsigned power = 1);

  /// The least power whose eigenvalue_bound() is at most `eigenvalue`, which must be in (0, 1).
  [[nodiscard]] static unsigned power_for(double eigenvalue);

  [[nodiscard]] unsigned side_bits() const noexcept { return side_bits_; }
  [[nodiscard]] unsigned power() const noexcept { return power_; }
  /// The random bits of one step.
  [[nodiscard]] unsigned step_bits() const noexcept { return 3 * power_; }

  /// (5 sqrt(2) / 8)^power. Every eigenvalue of the walk but the first is at most this in size.
  [[nodiscard]] double eigenvalue_bound() const noexcept;

  /// If a set holds a share `density` of the vertices, a walk from a uniform start is inside it at
  /// any j given times with probability at most stay_bound(density)^j.
  [[nodiscard]] double stay_bound(double density) const noexcept {
    return density + eigenvalue_bound() * (1 - density);
  }

  /// One move. Of the three low bits of `label`, bit 0 subtracts, bit 1 adds the 1, and bit 2
  /// changes y and not x. Move `label ^ 1` undoes it.
  [[nodiscard]] Vertex move(Vertex vertex, unsigned label) const noexcept;

  /// A uniform vertex, from 2 side_bits() coins.
  [[nodiscard]] Vertex draw_vertex(const Coins& coins) const;

  /// A uniform neighbour: power() moves, each labelled by a draw of three coins.
  [[nodiscard]] Vertex step(Vertex vertex, const Coins& coins) const;

  /// The first `length` vertices, at most 2^24, of a walk from a uniform start.
  [[nodiscard]] std::vector<Vertex> walk(std::size_t length, const Coins& coins) const;

  /// Visits the far end of each of the 8^power edges at `vertex`, until `visit` returns false.
  /// Returns whether it reached the last.
  bool for_each_neighbour(Vertex vertex, const std::function<bool(Vertex)>& visit) const;

 private:
  unsigned side_bits_;
  unsigned power_;
  Uint128 mask_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
