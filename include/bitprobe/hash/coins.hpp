#pragma once

#include <boost/dynamic_bitset.hpp>

#include <cstdint>
#include <functional>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A source of random bits. Each call returns `bits` fresh ones, 0 to 64, as a number below 2^bits.
/// Constructions draw exactly what they need, so a caller can count their bits or list their seeds.
using Coins = std::function<std::uint64_t(unsigned bits)>;

/// Each draw is the low bits of the next word of Random(seed, purpose). Copies share one stream.
[[nodiscard]] Coins seeded_coins(std::uint64_t seed, std::string_view purpose = {});

/// The bits of `string`, lowest first. A draw past its end throws Error. Copies share one position.
[[nodiscard]] Coins listed_coins(boost::dynamic_bitset<> string);

/// The next `bits` bits of `coins`, drawn 64 at a time.
[[nodiscard]] boost::dynamic_bitset<> draw_string(const Coins& coins, std::size_t bits);

}  // namespace bitprobe
#pragma GCC visibility pop
