#include "layouts/covering/search.hpp"

#include "base/bytes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "layouts/covering/search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitprobe::covering::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Compares `window` slots at a time. Most buckets fit in one window, so the loop is predictable,
/// and since none is empty nothing is tested before the first.
template <typename Slot, std::size_t window>
bool search(const std::byte* slots, std::size_t count, std::uint64_t key) {
  static_assert(window <= spare_slots + 1);
  const hn::CappedTag<Slot, 64 / sizeof(Slot)> d;
  const auto wanted = hn::Set(d, static_cast<Slot>(key));
  auto found = hn::FirstN(d, 0);
  std::size_t at = 0;
  do {
    for (std::size_t i = 0; i < window; i += hn::Lanes(d)) {
      const std::byte* from = slots + (at + i) * sizeof(Slot);
#if HWY_TARGET == HWY_SCALAR
      const auto stored = hn::Set(d, load<Slot>(from));
#else
      const hn::Repartition<std::uint8_t, decltype(d)> bytes;
      const auto stored =
          hn::BitCast(d, hn::LoadU(bytes, reinterpret_cast<const std::uint8_t*>(from)));
#endif
      found = hn::Or(found, hn::Eq(stored, wanted));
    }
    at += window;
  } while (at < count);
  return !hn::AllFalse(d, found);
}

Search choose(std::size_t slot_bytes) {
  return slot_bytes == 4 ? search<std::uint32_t, 32> : search<std::uint64_t, 24>;
}

}  // namespace bitprobe::covering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitprobe::covering {

HWY_EXPORT(choose);

Search best_search(std::size_t slot_bytes) { return HWY_DYNAMIC_DISPATCH(choose)(slot_bytes); }

}  // namespace bitprobe::covering
#endif
