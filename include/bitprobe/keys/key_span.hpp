#pragma once

#include <bitprobe/keys/key.hpp>
#include <bitprobe/keys/record.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Borrowed keys: a span, vector or array of integers, texts, Key objects or a reader's records.
class KeySpan {
 public:
  using Spans =
      std::variant<std::span<const std::uint64_t>, std::span<const std::string_view>,
                   std::span<const std::string>, std::span<const Key>, std::span<const KeyRecord>>;

  template <std::ranges::contiguous_range Range>
    requires std::constructible_from<Spans, std::span<const std::ranges::range_value_t<Range>>>
  KeySpan(const Range& keys) noexcept
      : spans_(std::span<const std::ranges::range_value_t<Range>>(keys)),
        size_(std::ranges::size(keys)) {}

  [[nodiscard]] const Spans& spans() const noexcept { return spans_; }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }

 private:
  Spans spans_;
  std::size_t size_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
