#pragma once

#include <array>
#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The bipartite graph D(k, q) of Lazebnik and Ustimenko (1995), which has no short cycles.
///
/// Points and lines are vectors of k elements of GF(q), and each lies on q edges. Vertices below
/// q^k are points and the others lines, numbered by their coordinates as digits in base q, first
/// coordinate lowest. An edge is found from either end with k field operations.
class GirthGraph {
 public:
  static constexpr std::uint32_t max_degree = 4096;

  /// `dimension` is k and `degree` is q. Throws Error unless k >= 2, q is a prime power up to
  /// max_degree, and there are at most 2^31 edges.
  GirthGraph(unsigned dimension, std::uint32_t degree);

  [[nodiscard]] static bool is_prime_power(std::uint32_t number) noexcept;

  /// No cycle is shorter than this: 6 for k = 2, k + 5 for odd k, and k + 4 for even k, by their
  /// theorem, and 12 for D(5, 3), by a search of the whole graph.
  [[nodiscard]] static constexpr unsigned girth_bound(unsigned dimension,
                                                      std::uint32_t degree) noexcept {
    return dimension == 5 && degree == 3 ? 12 : dimension + 4 + dimension % 2;
  }

  [[nodiscard]] std::uint32_t degree() const noexcept { return degree_; }
  [[nodiscard]] std::uint32_t vertices() const noexcept { return 2 * points_; }
  [[nodiscard]] std::uint32_t edges() const noexcept { return points_ * degree_; }

  /// The point and the line of an edge. Throws Error if there is no such edge.
  [[nodiscard]] std::array<std::uint32_t, 2> ends(std::uint32_t edge) const;

  /// The edge from `vertex` to its neighbour whose first coordinate is `index`.
  /// Throws Error if either is out of range.
  [[nodiscard]] std::uint32_t edge_at(std::uint32_t vertex, std::uint32_t index) const;

 private:
  [[nodiscard]] std::uint32_t add(std::uint32_t a, std::uint32_t b) const noexcept;
  [[nodiscard]] std::uint32_t multiply(std::uint32_t a, std::uint32_t b) const noexcept;
  [[nodiscard]] std::uint32_t solve(std::uint32_t known, bool from_line,
                                    std::uint32_t first) const noexcept;
  void build_field();

  unsigned dimension_;
  std::uint32_t degree_;
  std::uint32_t characteristic_ = 0;
  std::uint32_t points_ = 1;
  std::vector<std::uint32_t> logs_;
  std::vector<std::uint32_t> powers_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
