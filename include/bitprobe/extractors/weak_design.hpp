#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A sequence of sets of equal size: the seed bits that each output bit of Trevisan's extractor
/// reads. It is prefix-weak with overlap rho if, for every set, the sum of 2^|intersection| over
/// the i earlier sets is at most rho i (Raz, Reingold and Vadhan, 1999; Ta-Shma, 2002, footnote 1).
class WeakDesign {
 public:
  /// Throws Error unless there is a set, and all have equally many distinct members, at least one,
  /// below `universe`. The members' order is kept.
  WeakDesign(std::size_t universe, const std::vector<std::vector<std::uint32_t>>& sets);

  /// A design with at most the given overlap, which must be above 1. Set i is the graph, on
  /// `set_size` points, of the polynomial whose coefficients are the digits of i in a prime base
  /// q >= set_size max(1, 1 / ln overlap). The universe is set_size q, however many sets there are.
  [[nodiscard]] static WeakDesign polynomial(std::size_t count, std::size_t set_size,
                                             double overlap);

  /// Sets that share their first `shared` members and nothing else, so the overlap is 2^shared.
  /// For a few sets its universe is the smaller one.
  [[nodiscard]] static WeakDesign sunflower(std::size_t count, std::size_t set_size,
                                            std::size_t shared);

  [[nodiscard]] std::size_t universe() const noexcept { return universe_; }
  [[nodiscard]] std::size_t count() const noexcept { return members_.size() / set_size_; }
  [[nodiscard]] std::size_t set_size() const noexcept { return set_size_; }

  /// Throws Error unless index < count().
  [[nodiscard]] std::span<const std::uint32_t> set(std::size_t index) const;

  /// The checker: the least overlap with which the design is prefix-weak, counted from the sets.
  /// It takes time quadratic in count().
  [[nodiscard]] double overlap() const;

 private:
  WeakDesign(double universe, std::size_t count, std::size_t set_size);

  std::size_t universe_ = 0;
  std::size_t set_size_;
  std::vector<std::uint32_t> members_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
