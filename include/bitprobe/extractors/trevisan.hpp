#pragma once

#include <bitprobe/codes/concatenated_code.hpp>
#include <bitprobe/extractors/condenser.hpp>
#include <bitprobe/extractors/weak_design.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Trevisan's extractor with a prefix-weak design (Raz, Reingold and Vadhan, 1999).
///
/// If the source has the stated min-entropy and the seed is uniform and independent of it, then the
/// seed and the output together are within statistical distance `error` of uniform. It is also
/// universal: the first j bits need a min-entropy of only rho (j - 1) + 3 log2(j / error) + 1,
/// where rho is design().overlap().
///
/// Output bit i reads points() pairs (u, v) of field elements from the seed bits in set i of the
/// design, lowest bit first. It is the sum of the parities of f(u) AND v, where the coefficients of
/// f are the source's symbols. The codeword is never written out.
class TrevisanExtractor {
 public:
  /// Throws Error unless min_entropy <= source_bits and 1 <= output_bits <= max_output_bits().
  TrevisanExtractor(std::size_t source_bits, double min_entropy, double error,
                    std::size_t output_bits);

  /// The largest m with 2 (m - 1) + 3 log2(m / error) + 1 <= min_entropy, which may be 0.
  /// Throws Error unless 0 < error < 1.
  [[nodiscard]] static std::size_t max_output_bits(double min_entropy, double error);

  [[nodiscard]] std::size_t source_bits() const noexcept { return source_bits_; }
  [[nodiscard]] std::size_t seed_bits() const noexcept { return design_.universe(); }
  [[nodiscard]] std::size_t output_bits() const noexcept { return design_.count(); }
  [[nodiscard]] const WeakDesign& design() const noexcept { return design_; }
  [[nodiscard]] const BinaryField& field() const noexcept { return field_; }
  /// 1, unless the error is too small for one element of GF(2^64).
  [[nodiscard]] std::size_t points() const noexcept {
    return design_.set_size() / 2 / field_.bits();
  }

  /// Takes time proportional to source_bits() times output_bits().
  /// `threads` is 0 for one per core, and does not change the result.
  [[nodiscard]] boost::dynamic_bitset<> extract(const boost::dynamic_bitset<>& source,
                                                const boost::dynamic_bitset<>& seed,
                                                unsigned threads = 0) const;

 private:
  struct [[gnu::visibility("hidden")]] Plan;
  TrevisanExtractor(std::size_t source_bits, const Plan& plan);

  std::size_t source_bits_;
  BinaryField field_;
  WeakDesign design_;
};

/// Trevisan's function as a condenser (Ta-Shma, 2002, Lemmas 3 and 4), for any code and design.
/// Output bit i is the bit of the key's codeword at the place spelled by the seed bits in set i,
/// lowest first. Bit 0 is the most significant bit of the cell.
///
/// The decoder is that of Lemma 5 (Ta-Shma and Zuckerman, 2001). It takes thresholds above the
/// set's density, and its time is exponential in the design's overlap times its count.
class TrevisanCondenser final : public Condenser {
 public:
  /// Throws Error unless keys have at most 128 bits, the sets have code.place_bits() members, and
  /// there are at most 63 of them.
  TrevisanCondenser(ConcatenatedCode code, WeakDesign design);

  [[nodiscard]] const ConcatenatedCode& code() const noexcept { return code_; }
  [[nodiscard]] const WeakDesign& design() const noexcept { return design_; }

  [[nodiscard]] unsigned key_bits() const override;
  [[nodiscard]] std::uint64_t degree() const override;
  [[nodiscard]] std::uint64_t width() const override { return std::uint64_t{1} << design_.count(); }
  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override;
  [[nodiscard]] std::vector<std::uint64_t> neighbours(Uint128 key) const override;
  [[nodiscard]] double decode_cost(double row_load, std::uint64_t threshold) const override;
  [[nodiscard]] Row draw_row(Random& random) const override;
  [[nodiscard]] bool is_linear() const override { return true; }

 private:
  [[nodiscard]] DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                    const DecodeLimits& limits) const override;

  ConcatenatedCode code_;
  WeakDesign design_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
