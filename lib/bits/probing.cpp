#include "bits/probing.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bits/probing.cpp"
#include <hwy/foreach_target.h>

#include "bits/lanes-inl.hpp"
#include "bits/packed.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitprobe::HWY_NAMESPACE {

void draw_below_kernel(std::uint64_t seed, std::uint64_t first, std::uint64_t bound,
                       std::span<std::uint64_t> values) {
  CoinLanes coins(seed, first);
  std::size_t i = 0;
  for (; i + word_lanes() <= values.size(); i += word_lanes()) {
    store_words(coins.below(broadcast(bound)), &values[i]);
  }
  for (; i < values.size(); ++i) values[i] = scale(split_mix(seed, first + i), bound);
}

void gather_bits_kernel(const std::byte* bits, std::span<const std::uint64_t> places,
                        std::uint8_t* answers) {
  for (const std::uint64_t place : places)
    *answers++ = load<std::uint32_t>(bits + place / 32 * 4) >> place % 32 & 1U;
}

}  // namespace bitprobe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitprobe {

HWY_EXPORT(draw_below_kernel);
HWY_EXPORT(gather_bits_kernel);

void gather_bits(const std::byte* bits, std::span<const std::uint64_t> places,
                 std::uint8_t* answers) {
  HWY_DYNAMIC_DISPATCH(gather_bits_kernel)(bits, places, answers);
}

void draw_below(std::uint64_t seed, std::uint64_t first, std::uint64_t bound,
                std::span<std::uint64_t> values) {
  HWY_DYNAMIC_DISPATCH(draw_below_kernel)(seed, first, bound, values);
}

}  // namespace bitprobe
#endif
