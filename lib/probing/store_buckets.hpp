#pragma once

#include <bitprobe/sets/storing.hpp>

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "format/container.hpp"
#include "keyset/resources.hpp"

namespace bitprobe {

/// A table of equal buckets, end to end in section 0, each a StoredSet on the same graph.
struct BucketedTable {
  std::shared_ptr<const Condenser> graph;
  StoreOptions options;
  /// How many members each bucket has.
  std::vector<std::size_t> loads;
  std::function<std::vector<Uint128>(std::size_t bucket)> members_of;
  std::function<Decoder(std::size_t bucket)> decoder_of;
  /// For progress reports.
  std::string_view stage;
};

/// Decodes, repairs and writes the buckets in parallel. Returns false once one cannot be stored.
[[nodiscard]] bool store_buckets(const BucketedTable& table, const Resources& resources,
                                 const ContainerWriter& container);

}  // namespace bitprobe
