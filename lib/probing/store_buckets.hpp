#pragma once

#include <bitprobe/sets/storing.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "keyset/resources.hpp"

namespace bitprobe {

/// Tries to store a bucket, and returns whether it did. `attempt` counts from 0.
using StoreBucket = std::function<bool(std::size_t bucket, unsigned attempt)>;

/// Stores buckets of these loads in parallel. Returns false once one has failed `attempts` times.
/// `stage` is for progress reports.
[[nodiscard]] bool store_buckets(std::span<const std::size_t> loads, unsigned attempts,
                                 const Resources& resources, std::string_view stage,
                                 const StoreBucket& store);

/// The cells of a StoredSet as words, or nothing if its repair stalls.
[[nodiscard]] std::optional<std::vector<std::uint64_t>> try_storing(
    std::shared_ptr<const Condenser> graph, std::span<const Uint128> members,
    const Decoder& decoder, const StoreOptions& options);

}  // namespace bitprobe
