#pragma once

#include <boost/dynamic_bitset.hpp>

#include <cstdint>
#include <vector>

namespace bitprobe {

static_assert(boost::dynamic_bitset<>::bits_per_block == 64);

/// The bits of `string`, 64 to a word.
[[nodiscard]] inline std::vector<std::uint64_t> words_of(const boost::dynamic_bitset<>& string) {
  std::vector<std::uint64_t> words(string.num_blocks());
  boost::to_block_range(string, words.begin());
  return words;
}

}  // namespace bitprobe
