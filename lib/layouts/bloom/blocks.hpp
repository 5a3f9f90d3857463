#pragma once

#include <cstdint>
#include <memory>

#include "table/filter.hpp"

// A split-block Bloom filter (Putze, Sanders and Singler, 2007; Apple, 2021). A block is one cache
// line of eight words, and a key sets one bit in each word of one block.

namespace bitprobe::bloom {

inline constexpr std::uint64_t block_words = 8;
inline constexpr std::uint64_t block_bytes = 8 * block_words;

[[nodiscard]] inline FilterHash hash_of(const TableHeader& header) {
  return {header.universe, split_mix(header.seed, 0)};
}

/// Sets the bits of every key.
void insert(const FilterHash& hash, const KeyBatch& keys, std::span<std::byte> blocks);

/// Sets the bits of one hash in its block.
void insert(std::uint64_t hash, std::span<std::uint64_t, block_words> block);

[[nodiscard]] std::unique_ptr<const View> open(const StoredTable& table);

}  // namespace bitprobe::bloom
