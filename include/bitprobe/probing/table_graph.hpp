#pragma once

#include <bitprobe/base/byte_span.hpp>
#include <bitprobe/extractors/concatenation.hpp>

#include <cstdint>
#include <utility>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The graph of a table of the kind `condenser`, from Locator::graph(). It is the composition of
/// Ta-Shma (2002): a bucket stage concatenated with a Reed-Solomon code condenser, here behind a
/// bijection that spreads structured keys over the buckets. Keys are those of Key::number().
class TableGraph final : public Condenser {
 public:
  /// The table's cells start at byte `first_byte` of its file.
  TableGraph(BucketedCondenser composition, std::uint64_t salt, std::uint64_t first_byte)
      : composition_(std::move(composition)), salt_(salt), first_byte_(first_byte) {}

  /// The graph of the mixed keys: cell(key, seed) is composition().cell(mix(key), seed).
  [[nodiscard]] const BucketedCondenser& composition() const noexcept { return composition_; }

  /// Throws Error if the key has more than key_bits() bits.
  [[nodiscard]] Uint128 mix(Uint128 key) const;

  /// The cells that are set in the table, for decode() and hits().
  /// Throws Error (damaged) if `file` is too short to be the table's.
  [[nodiscard]] CellSet cells_in(ByteSpan file) const;

  [[nodiscard]] unsigned key_bits() const override { return composition_.key_bits(); }
  [[nodiscard]] std::uint64_t degree() const override { return composition_.degree(); }
  [[nodiscard]] std::uint64_t width() const override { return composition_.width(); }

  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override {
    return composition_.cell(mix(key), seed);
  }

  [[nodiscard]] std::vector<std::uint64_t> neighbours(Uint128 key) const override {
    return composition_.neighbours(mix(key));
  }

  [[nodiscard]] double decode_cost(double row_load, std::uint64_t threshold) const override {
    return composition_.decode_cost(row_load, threshold);
  }

 private:
  [[nodiscard]] DecodedKeys propose(const CellSet& cells, std::uint64_t threshold,
                                    const DecodeLimits& limits) const override;

  BucketedCondenser composition_;
  std::uint64_t salt_;
  std::uint64_t first_byte_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
