#pragma once

#include <array>
#include <cstdint>

#include "bits/elias_fano.hpp"
#include "keyset/heads.hpp"
#include "table/layout.hpp"

namespace bitprobe {

/// The layout `buckets`: sorted heads in the form of Elias (1974) and Fano (1971).
///
/// A head's top bits name its bucket, of about one entry, and the bits below are its remainder.
/// It holds any keys at all, and its builder cannot fail.
struct BucketShape {
  /// Text needs only enough of a remainder to spare most non-members a look at the bytes.
  static constexpr unsigned text_remainder_bits = 6;
  /// A text's offset is that of its block of so many texts, plus a narrow field.
  static constexpr std::uint64_t block_texts = 16;

  enum Section : std::size_t { samples, unary, remainders, tails, block_offsets, text_offsets };

  /// The stored fields.
  struct Fields {
    std::uint32_t bucket_bits = 0;
    std::uint32_t offset_bits = 0;
    std::uint64_t tail_bytes = 0;
  };

  BucketShape(const Universe& universe, std::uint64_t count, const Fields& fields)
      : keys(count),
        text(universe.is_text()),
        bucket_bits(fields.bucket_bits),
        remainder_bits(text ? text_remainder_bits : Heads::bits_in(universe) - bucket_bits),
        dropped_bits(text ? 64 - bucket_bits - remainder_bits : 0),
        block_offset_bits(width_of(fields.tail_bytes)),
        offset_bits(fields.offset_bits),
        tail_bytes(fields.tail_bytes) {}

  [[nodiscard]] std::uint64_t buckets() const noexcept { return std::uint64_t{1} << bucket_bits; }
  [[nodiscard]] UnaryShape sizes() const noexcept { return {buckets(), keys}; }

  [[nodiscard]] std::uint64_t bucket(std::uint64_t head) const noexcept {
    return head >> dropped_bits >> remainder_bits;
  }
  [[nodiscard]] std::uint64_t remainder(std::uint64_t head) const noexcept {
    return head >> dropped_bits & ((std::uint64_t{1} << remainder_bits) - 1);
  }

  /// There is an offset for the end of the last text too.
  [[nodiscard]] std::array<std::uint64_t, 6> sections() const noexcept {
    return {sizes().sample_bytes(),
            sizes().unary_bytes(),
            bytes_for_bits(keys * remainder_bits),
            tail_bytes,
            text ? bytes_for_bits((keys / block_texts + 1) * block_offset_bits) : 0,
            text ? bytes_for_bits((keys + 1) * offset_bits) : 0};
  }

  [[nodiscard]] Details details() const {
    return {{"buckets", buckets()}, {"remainder_bits", std::uint64_t{remainder_bits}}};
  }

  std::uint64_t keys;
  bool text;
  unsigned bucket_bits;
  unsigned remainder_bits;
  unsigned dropped_bits;
  unsigned block_offset_bits;
  unsigned offset_bits;
  std::uint64_t tail_bytes;
};

[[nodiscard]] std::unique_ptr<const View> open_buckets(const StoredTable& table);

}  // namespace bitprobe
