#pragma once

#include <cstdint>
#include <utility>

#include "bits/bit_stream.hpp"

// The upper half of the code of Elias (1974) and Fano (1971): which of some sorted entries fall in
// each bucket, in about two bits for each entry. elias_fano-inl.hpp reads it.
//
// The buckets' sizes are written in unary: a 0 for each bucket, then a 1 for each of its entries.
// So bucket b starts at 0 number b, and a sample for every 32 buckets says where to start counting.

namespace bitprobe {

struct UnaryShape {
  static constexpr std::uint64_t sample_buckets = 32;

  [[nodiscard]] std::uint64_t unary_bits() const noexcept { return buckets + entries; }
  [[nodiscard]] unsigned sample_bits() const noexcept { return width_of(entries); }

  [[nodiscard]] std::uint64_t unary_bytes() const noexcept { return bytes_for_bits(unary_bits()); }
  [[nodiscard]] std::uint64_t sample_bytes() const noexcept {
    return bytes_for_bits(divide_up(buckets, sample_buckets) * sample_bits());
  }

  /// At least 1.
  std::uint64_t buckets;
  std::uint64_t entries;
};

/// The entries of one bucket, by their places among all entries.
struct EntryRange {
  std::uint64_t first;
  std::uint64_t count;
};

class UnaryWriter {
 public:
  UnaryWriter(const UnaryShape& shape, BitStream samples, BitStream unary)
      : shape_(shape), samples_(std::move(samples)), unary_(std::move(unary)) {}

  /// The next entry. Buckets must not fall.
  void add(std::uint64_t bucket) {
    sample_through(bucket);
    unary_.put(bucket + 1 + added_++, 1, 1);
  }

  void finish() {
    sample_through(shape_.buckets - 1);
    samples_.finish();
    unary_.finish();
  }

 private:
  void sample_through(std::uint64_t bucket) {
    for (; sampled_ <= bucket; sampled_ += UnaryShape::sample_buckets) {
      samples_.append(added_, shape_.sample_bits());
    }
  }

  UnaryShape shape_;
  BitStream samples_;
  BitStream unary_;
  std::uint64_t added_ = 0;
  std::uint64_t sampled_ = 0;
};

}  // namespace bitprobe
