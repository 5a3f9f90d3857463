#include <bitprobe/probing/table_graph.hpp>

#include "bits/mixer.hpp"
#include "bits/packed.hpp"
#include "format/fields.hpp"

namespace bitprobe {

Uint128 TableGraph::mix(Uint128 key) const {
  if (width_of(key) > key_bits()) {
    fail(ErrorCode::invalid_argument, "the key has more than ", key_bits(), " bits");
  }
  return Mixer<Uint128>(key_bits(), salt_)(key);
}

// The file has bucket after bucket, each of whole bytes. A CellSet has row after row.
CellSet TableGraph::cells_in(ByteSpan file) const {
  const std::uint64_t buckets = composition_.buckets().width();
  const std::uint64_t columns = composition_.inner().width();
  const std::uint64_t bucket_bytes = bytes_for_bits(composition_.inner().cell_count());
  expect_intact(first_byte_ <= file.size() && buckets <= (file.size() - first_byte_) / bucket_bytes,
                "the file ends before the table's cells do");
  CellSet cells(cell_count());
  std::uint64_t next = 0;
  for (std::uint64_t row = 0; row < degree(); ++row) {
    for (std::uint64_t bucket = 0; bucket < buckets; ++bucket) {
      const std::byte* bits = &file[first_byte_ + bucket * bucket_bytes];
      for (std::uint64_t column = 0; column < columns; ++column) {
        cells[next++] = get_bit(bits, row * columns + column);
      }
    }
  }
  return cells;
}

DecodedKeys TableGraph::propose(const CellSet& cells, std::uint64_t threshold,
                                const DecodeLimits& limits) const {
  DecodedKeys decoded = composition_.decode(cells, threshold, limits);
  const Mixer<Uint128> mixer(key_bits(), salt_);
  for (Uint128& key : decoded.keys) key = mixer.invert(key);
  return decoded;
}

}  // namespace bitprobe
