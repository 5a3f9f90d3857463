#pragma once

#include <array>
#include <cstdint>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"

namespace bitprobe {

/// The graph of a certified table, made so that a scan reads its cells in order.
///
/// A key times an odd multiplier is its index. Indices fall into runs of 4,096, and runs into
/// buckets, each with `degree` rows of `width` cells. In each row of its bucket, a run owns 4,096
/// cells in a line, from a hashed start and around the end.
struct RunGraph {
  static constexpr unsigned run_bits = 12;
  static constexpr std::uint64_t run_keys = std::uint64_t{1} << run_bits;
  static constexpr std::uint64_t most_rows = 1024;

  /// The stored fields.
  struct Fields {
    /// A multiple of 64, and at least run_keys.
    std::uint64_t width = 0;
    std::uint64_t buckets = 0;
    std::uint64_t multiplier = 0;
    std::uint64_t salt = 0;
  };

  RunGraph(unsigned universe_bits, std::uint64_t rows, const Fields& stored)
      : fields(stored),
        degree(rows),
        mask(low_mask(universe_bits)),
        bucket_shift(universe_bits - run_bits) {}

  [[nodiscard]] std::uint64_t index(std::uint64_t key) const noexcept {
    return key * fields.multiplier & mask;
  }

  [[nodiscard]] std::uint64_t bucket(std::uint64_t index) const noexcept {
    return (index >> run_bits) * fields.buckets >> bucket_shift;
  }

  [[nodiscard]] std::uint64_t first_run(std::uint64_t bucket) const noexcept {
    return divide_up(bucket << bucket_shift, fields.buckets);
  }

  [[nodiscard]] std::uint64_t bucket_cells() const noexcept { return degree * fields.width; }

  [[nodiscard]] std::array<std::uint64_t, 1> sections() const noexcept {
    return {fields.buckets * bucket_cells() / 8};
  }

  [[nodiscard]] std::uint64_t run_start(std::uint64_t run, std::uint64_t row) const noexcept {
    const std::uint64_t x = ((run * most_rows + row) ^ fields.salt) * first_multiplier;
    return scale((x ^ x >> 32) * second_multiplier, fields.width);
  }

  /// Within the row.
  [[nodiscard]] std::uint64_t column(std::uint64_t index, std::uint64_t row) const noexcept {
    const std::uint64_t sum = run_start(index >> run_bits, row) + index % run_keys;
    std::uint64_t wrapped = 0;
    return __builtin_sub_overflow(sum, fields.width, &wrapped) ? sum : wrapped;
  }

  /// Within the table.
  [[nodiscard]] std::uint64_t cell(std::uint64_t key, std::uint64_t row) const noexcept {
    return (bucket(index(key)) * degree + row) * fields.width + column(index(key), row);
  }

  Fields fields;
  std::uint64_t degree;
  std::uint64_t mask;
  unsigned bucket_shift;
};

}  // namespace bitprobe
