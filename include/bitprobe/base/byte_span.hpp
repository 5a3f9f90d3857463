#pragma once

#include <cstddef>
#include <ranges>
#include <span>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Borrowed bytes, from any contiguous range of `std::byte`, `char` or `std::uint8_t`.
class ByteSpan : public std::span<const std::byte> {
 public:
  template <std::ranges::contiguous_range Range>
    requires(sizeof(std::ranges::range_value_t<Range>) == 1)
  ByteSpan(const Range& bytes) noexcept
      : ByteSpan(std::ranges::data(bytes), std::ranges::size(bytes)) {}

  ByteSpan(const void* data, std::size_t size) noexcept
      : std::span<const std::byte>(static_cast<const std::byte*>(data), size) {}
};

}  // namespace bitprobe
#pragma GCC visibility pop
