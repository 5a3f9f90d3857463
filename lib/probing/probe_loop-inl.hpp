// Compiled once for each vector target, as bits/lanes-inl.hpp is.

#if defined(BITPROBE_PROBE_LOOP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BITPROBE_PROBE_LOOP_INL
#undef BITPROBE_PROBE_LOOP_INL
#else
#define BITPROBE_PROBE_LOOP_INL
#endif

#include <array>

#include "bits/lanes-inl.hpp"
#include "probing/one_bit_view.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitprobe::HWY_NAMESPACE {

/// OneBitView::probe_vectors(), given the cells of a vector of keys in a vector of rows. Drawing,
/// hashing, fetching and reading share one loop, so that memory never waits for any of them.
template <bool reads_bytes, typename CellsOf>
HWY_INLINE std::size_t probe_loop(const WordProbes& given, const CellsOf& cells_of) {
  constexpr std::size_t lag = 64;
  const WordProbes probes = given;
  const std::size_t count = probes.keys.size() / word_lanes() * word_lanes();
  std::array<std::uint64_t, lag> cells{};
  const auto read = [&](std::size_t i) HWY_ATTR {
    const std::uint64_t cell = cells[i % lag];
    probes.answers[i] = reads_bytes
                            ? probes.section[cell >> 8] == static_cast<std::byte>(cell)
                            : load<std::uint32_t>(probes.section + cell / 32 * 4) >> cell % 32 & 1U;
  };
  CoinLanes coins(probes.seed, 0);
  for (std::size_t i = 0; i < count; i += word_lanes()) {
    const Words fresh =
        cells_of(load_words(&probes.keys[i]), coins.below(broadcast(probes.degree)));
    for (std::size_t lane = 0; i >= lag && lane < word_lanes(); ++lane) read(i - lag + lane);
    store_words(fresh, &cells[i % lag]);
    for (std::size_t lane = 0; lane < word_lanes(); ++lane) {
      __builtin_prefetch(probes.section + (cells[i % lag + lane] >> (reads_bytes ? 8 : 3)));
    }
  }
  for (std::size_t i = count < lag ? 0 : count - lag; i < count; ++i) read(i);
  return count;
}

}  // namespace bitprobe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
