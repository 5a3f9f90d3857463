#pragma once

#include <cstddef>
#include <cstdint>

namespace bitprobe::covering {

/// A search may read this many slots past the last of its bucket.
inline constexpr std::size_t spare_slots = 31;

/// Whether `key` is in one of `count` slots, which must be at least one, or in a slot soon after.
using Search = bool (*)(const std::byte* slots, std::size_t count, std::uint64_t key);

/// The search of slots of 4 or 8 bytes that suits this processor.
[[nodiscard]] Search best_search(std::size_t slot_bytes);

}  // namespace bitprobe::covering
