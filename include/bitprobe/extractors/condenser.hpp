#pragma once

#include <bitprobe/base/random.hpp>
#include <bitprobe/base/uint128.hpp>
#include <bitprobe/codes/decoding.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstdint>
#include <functional>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A set of cells of a condenser. Bit seed * width() + cell stands for that cell of that row.
using CellSet = boost::dynamic_bitset<>;

struct DecodedKeys {
  /// In rising order.
  std::vector<Uint128> keys;
  /// How many keys the decoder put to an exact count.
  std::uint64_t candidates = 0;
};

/// A strong condenser (Ta-Shma, 2002, Definition 1): a table of degree() rows, one for each seed,
/// in which every key owns one of the width() cells of each row.
///
/// To add one, override the four pure functions, and propose() if it has a decoder.
/// All functions must be safe to call from many threads.
class Condenser {
 public:
  /// One row: the cell that each key owns there.
  using Row = std::function<std::uint64_t(Uint128 key)>;

  virtual ~Condenser() = default;

  /// Keys are the numbers below 2^key_bits(), which is at most 2^128.
  [[nodiscard]] virtual unsigned key_bits() const = 0;

  /// The number of seeds (D). Throws Error if it is 2^64 or more. Such a condenser is still of use
  /// to SampledCondenser.
  [[nodiscard]] virtual std::uint64_t degree() const = 0;

  [[nodiscard]] virtual std::uint64_t width() const = 0;

  /// A value below width(). Throws Error if the key or the seed is out of range.
  [[nodiscard]] virtual std::uint64_t cell(Uint128 key, std::uint64_t seed) const = 0;

  /// degree() times width(), the size of a CellSet. Throws Error if it is 2^64 or more.
  [[nodiscard]] std::uint64_t cell_count() const;

  /// The key's cells as indices into a CellSet, one for each seed in order.
  /// Throws Error if there are over 2^28 seeds.
  [[nodiscard]] virtual std::vector<std::uint64_t> neighbours(Uint128 key) const;

  /// How many of the key's cells are in `cells`.
  [[nodiscard]] std::uint64_t hits(const CellSet& cells, Uint128 key) const;

  /// Every key with at least `threshold` of its cells in `cells`. The list is never partial:
  /// this throws Error if the decoder cannot guarantee the threshold (invalid_argument), would pass
  /// the limits (too_large), or does not exist (unsupported).
  [[nodiscard]] DecodedKeys decode(const CellSet& cells, std::uint64_t threshold,
                                   const DecodeLimits& limits = {}) const;

  /// Estimated operations of decode() when each row holds `row_load` random cells of the set,
  /// without the recount. Infinite where the decoder does not apply, and 0 if nothing is known.
  [[nodiscard]] virtual double decode_cost(double row_load, std::uint64_t threshold) const;

  /// The row of a uniformly random seed. It is valid as long as this condenser is.
  [[nodiscard]] virtual Row draw_row(Random& random) const;

  /// Whether width() is a power of two and cell(a XOR b) = cell(a) XOR cell(b) in every row.
  [[nodiscard]] virtual bool is_linear() const { return false; }

 protected:
  Condenser() = default;
  Condenser(const Condenser&) = default;
  Condenser& operator=(const Condenser&) = default;

  /// The decoder proper: a superset of the keys wanted, in any order, which decode() recounts.
  /// `cells` has the right size, and 1 <= threshold <= degree().
  [[nodiscard]] virtual DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                            const DecodeLimits& limits) const;

 private:
  friend class BucketedCondenser;
  friend class ConcatenatedCondenser;
};

}  // namespace bitprobe
#pragma GCC visibility pop
