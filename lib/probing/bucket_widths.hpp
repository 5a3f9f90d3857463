#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "table/header.hpp"

namespace bitprobe {

/// Buckets that lie end to end, each with rows of its own width. A header holds the widths, so that
/// a bucket which fails to store can widen alone.
class BucketWidths {
 public:
  /// Their widths then take half of the 32 KiB that a header has at most, at the default error.
  static constexpr std::uint64_t most_buckets = 4096;
  static constexpr unsigned width_bits = 26;

  struct Bucket {
    /// The sum of the widths before it.
    std::uint64_t start;
    std::uint64_t width;
  };

  /// Throws Error (damaged) for a width below `least`, or one too large.
  BucketWidths(std::span<const std::uint32_t> widths, std::uint64_t least) {
    for (const std::uint32_t width : widths) {
      packed_.push_back(total_ << width_bits | width);
      total_ += width;
      expect_intact(width >= least && width >> width_bits == 0 && total_ >> (64 - width_bits) == 0,
                    "the width of a bucket is out of range");
    }
  }

  /// Their number, and then each.
  [[nodiscard]] static BucketWidths read(FieldReader& fields, std::uint64_t least) {
    const auto count = fields.get<std::uint64_t>();
    expect_intact(count >= 1 && count <= most_buckets, "the number of buckets is out of range");
    std::vector<std::uint32_t> widths(count);
    for (std::uint32_t& width : widths) width = fields.get<std::uint32_t>();
    return {widths, least};
  }

  void write(FieldWriter& fields) const {
    fields.put(std::uint64_t{size()});
    for (std::size_t i = 0; i < size(); ++i)
      fields.put(static_cast<std::uint32_t>((*this)[i].width));
  }

  [[nodiscard]] static double field_bytes(std::uint64_t buckets) {
    return 8 + 4 * static_cast<double>(buckets);
  }

  [[nodiscard]] std::size_t size() const noexcept { return packed_.size(); }
  [[nodiscard]] std::uint64_t total() const noexcept { return total_; }

  /// For vector code: each bucket's start, shifted up by width_bits, and its width.
  [[nodiscard]] const std::uint64_t* packed() const noexcept { return packed_.data(); }

  [[nodiscard]] Bucket operator[](std::size_t bucket) const noexcept {
    return {packed_[bucket] >> width_bits, packed_[bucket] & low_mask(width_bits)};
  }

 private:
  std::vector<std::uint64_t> packed_;
  std::uint64_t total_ = 0;
};

}  // namespace bitprobe
