#pragma once

#include <bitprobe/extractors/condenser.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Stages applied to one key with independent seeds (Ta-Shma, 2002, Definition 2 and Lemma 1).
/// A seed is the stages' seeds as the digits of one number, the first stage's the most significant,
/// and so is a cell.
///
/// The decoder is that of Lemma 2. It takes thresholds above the set's density, and calls a
/// stage's decoder for every choice of cells of the other stages.
class ConcatenatedCondenser final : public Condenser {
 public:
  /// Throws Error unless there is a stage, all take the same keys, and a row has under 2^64 cells.
  explicit ConcatenatedCondenser(std::vector<std::shared_ptr<const Condenser>> stages);

  [[nodiscard]] unsigned key_bits() const override { return stages_.front()->key_bits(); }
  [[nodiscard]] std::uint64_t degree() const override;
  [[nodiscard]] std::uint64_t width() const override { return width_; }
  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override;
  [[nodiscard]] std::vector<std::uint64_t> neighbours(Uint128 key) const override;
  [[nodiscard]] double decode_cost(double row_load, std::uint64_t threshold) const override;
  [[nodiscard]] Row draw_row(Random& random) const override;
  [[nodiscard]] bool is_linear() const override;

 private:
  [[nodiscard]] DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                    const DecodeLimits& limits) const override;
  [[nodiscard]] std::vector<Uint128> decode_slices(std::size_t index, const CellSet& cells,
                                                   std::uint64_t excess,
                                                   const DecodeLimits& limits) const;

  std::vector<std::shared_ptr<const Condenser>> stages_;
  std::uint64_t width_ = 1;
};

/// The bucket stage: one row, in which a key owns the cell named by its top bits.
/// It condenses only keys that are already well mixed. Its decoder lists whole buckets.
class BucketStage final : public Condenser {
 public:
  /// Throws Error unless bucket_bits <= key_bits <= 128 and bucket_bits < 64.
  BucketStage(unsigned key_bits, unsigned bucket_bits);

  [[nodiscard]] unsigned key_bits() const override { return key_bits_; }
  [[nodiscard]] std::uint64_t degree() const override { return 1; }
  [[nodiscard]] std::uint64_t width() const override { return std::uint64_t{1} << bucket_bits_; }
  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override;
  [[nodiscard]] double decode_cost(double row_load, std::uint64_t threshold) const override;
  [[nodiscard]] bool is_linear() const override { return true; }

 private:
  [[nodiscard]] DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                    const DecodeLimits& limits) const override;

  unsigned key_bits_;
  unsigned bucket_bits_;
};

/// The bucket stage concatenated with a condenser of the key's remaining, lower bits.
/// A key's cell is bucket * inner.width() + its inner cell.
///
/// The bucket stage has no seed, so decoding needs no hybrid argument and loses nothing: each
/// bucket goes to the inner decoder with the full threshold. Buckets are decoded in parallel.
class BucketedCondenser final : public Condenser {
 public:
  /// Keys have bucket_bits + inner->key_bits() bits.
  /// Throws Error if that is over 128, or if a row would have 2^64 cells or more.
  BucketedCondenser(unsigned bucket_bits, std::shared_ptr<const Condenser> inner);

  [[nodiscard]] const BucketStage& buckets() const noexcept { return buckets_; }
  [[nodiscard]] const Condenser& inner() const noexcept { return *inner_; }

  [[nodiscard]] unsigned key_bits() const override { return buckets_.key_bits(); }
  [[nodiscard]] std::uint64_t degree() const override { return inner_->degree(); }
  [[nodiscard]] std::uint64_t width() const override { return buckets_.width() * inner_->width(); }
  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override;
  [[nodiscard]] std::vector<std::uint64_t> neighbours(Uint128 key) const override;
  /// For buckets of equal load. decode() checks the limits against the true loads.
  [[nodiscard]] double decode_cost(double row_load, std::uint64_t threshold) const override;
  [[nodiscard]] Row draw_row(Random& random) const override;
  [[nodiscard]] bool is_linear() const override { return inner_->is_linear(); }

 private:
  [[nodiscard]] DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                    const DecodeLimits& limits) const override;
  [[nodiscard]] Uint128 inner_key(Uint128 key) const;

  std::shared_ptr<const Condenser> inner_;
  BucketStage buckets_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
