#include <algorithm>

#include "base/meter.hpp"
#include "layouts/buckets/shape.hpp"

namespace bitprobe {
namespace {

/// The smallest shape has from 0.8 to 1.6 keys in a bucket, and no remainder wider than a field.
BucketShape::Fields choose_fields(const Universe& universe, const KeyStats& stats) {
  const unsigned head_bits = Heads::bits_in(universe);
  const unsigned least = head_bits > max_field_bits ? head_bits - max_field_bits : 0;
  const bool text = universe.is_text();
  return {std::clamp(width_of(stats.keys * 5 / 8), least, head_bits - 1), 0,
          text ? stats.key_bytes : stats.keys * Heads::tail_bytes_in(universe)};
}

/// The width of the largest offset of a text within its block.
unsigned offset_bits_of(const SortedEntries& entries) {
  std::uint64_t index = 0;
  std::uint64_t offset = 0;
  std::uint64_t all_bits = 0;
  entries.for_each_block([&](const EntryBlock& block) {
    for (const std::string_view tail : block.tails) {
      offset = ++index % BucketShape::block_texts == 0 ? 0 : offset + tail.size();
      all_bits |= offset;
    }
  });
  return width_of(all_bits);
}

class BucketWriter {
 public:
  BucketWriter(const BucketShape& shape, const ContainerWriter& container)
      : shape_(shape),
        sizes_(shape.sizes(), stream_into(container, BucketShape::samples),
               stream_into(container, BucketShape::unary)),
        remainders_(stream_into(container, BucketShape::remainders)),
        tails_(stream_into(container, BucketShape::tails)),
        block_offsets_(stream_into(container, BucketShape::block_offsets)),
        text_offsets_(stream_into(container, BucketShape::text_offsets)) {}

  void add(const Entry& entry) {
    sizes_.add(shape_.bucket(entry.head));
    remainders_.append(shape_.remainder(entry.head), shape_.remainder_bits);
    if (shape_.text) add_offset();
    tails_.append(entry.tail);
    offset_ += entry.tail.size();
    ++added_;
  }

  void finish() {
    sizes_.finish();
    if (shape_.text) add_offset();
    for (BitStream* stream : {&remainders_, &tails_, &block_offsets_, &text_offsets_})
      stream->finish();
  }

 private:
  void add_offset() {
    if (added_ % BucketShape::block_texts == 0) {
      block_offset_ = offset_;
      block_offsets_.append(offset_, shape_.block_offset_bits);
    }
    text_offsets_.append(offset_ - block_offset_, shape_.offset_bits);
  }

  BucketShape shape_;
  UnaryWriter sizes_;
  BitStream remainders_;
  BitStream tails_;
  BitStream block_offsets_;
  BitStream text_offsets_;
  std::uint64_t added_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t block_offset_ = 0;
};

std::optional<Scheme> plan_buckets(const Request& request, const KeyStats& stats) {
  const BucketShape::Fields fields = choose_fields(request.universe, stats);
  BucketShape shape(request.universe, stats.keys, fields);
  if (shape.text) {
    const std::uint64_t mean = stats.mean_text_bytes();
    shape.block_offset_bits = width_of(Uint128{mean} * shape.keys);
    shape.offset_bits = width_of(Uint128{mean} * BucketShape::block_texts * 3 / 2);
  }
  return Scheme(request, stats, request.file_bytes(sizeof fields, shape.sections()), {},
                shape.details(), fields);
}

bool build_buckets(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const TableHeader& header = scheme.header;
  const auto entries = keys.entries(Order::mixed(header.seed));
  auto fields = scheme.shape_as<BucketShape::Fields>();
  if (header.universe.is_text()) fields.offset_bits = offset_bits_of(*entries);
  const BucketShape shape(header.universe, header.keys, fields);
  BucketWriter table(shape, writer.start(header, FieldWriter().put(fields), shape.sections()));
  Meter meter(scheme.request.resources.progress, "packing", header.keys);
  entries->for_each_block([&](const EntryBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) table.add(block[i]);
    meter.advance(block.size());
  });
  table.finish();
  return true;
}

}  // namespace

extern const Layout buckets_layout{
    .name = "buckets",
    .plan = plan_buckets,
    .build = build_buckets,
    .open = open_buckets,
    .order = Order::By::head,
    .streams = true,
};

}  // namespace bitprobe
