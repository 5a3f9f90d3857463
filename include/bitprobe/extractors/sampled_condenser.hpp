#pragma once

#include <bitprobe/extractors/condenser.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A condenser restricted to a few seeds, drawn independently. The original may have far more than
/// 2^64 of them.
///
/// It has no decoder, because the proofs of Lemmas 2, 5 and 7 average over all seeds.
class SampledCondenser final : public Condenser {
 public:
  /// The same `seed` gives the same rows. Throws Error unless 1 <= rows <= 65536.
  SampledCondenser(std::shared_ptr<const Condenser> base, std::uint64_t rows, std::uint64_t seed);

  [[nodiscard]] unsigned key_bits() const override { return key_bits_; }
  [[nodiscard]] std::uint64_t degree() const override { return rows_.size(); }
  [[nodiscard]] std::uint64_t width() const override { return base_->width(); }
  [[nodiscard]] std::uint64_t cell(Uint128 key, std::uint64_t seed) const override;
  [[nodiscard]] bool is_linear() const override { return base_->is_linear(); }

 private:
  static constexpr std::size_t max_tables = 1 << 15;  // 64 MiB

  std::shared_ptr<const Condenser> base_;
  unsigned key_bits_ = 0;
  std::vector<Row> rows_;
  /// For a linear condenser: the image of each value of each byte of a key, row by row.
  std::vector<std::array<std::uint64_t, 256>> tables_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
