// For many sparse keys of up to 64 bits: two reads and no branch.

#include <algorithm>
#include <atomic>

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "layouts/pilots/search.hpp"

namespace bitprobe {
namespace {

/// From about 800 on, some parts find no pilots.
constexpr std::uint64_t keys_per_100_buckets = 760;

std::uint64_t slots_for(std::uint64_t keys) {
  return std::max(PilotShape::least_slots, (keys + keys / 1024 + 8) / 8 * 8);
}

std::optional<PilotShape> shape_for(const Universe& universe, std::uint64_t keys) {
  const unsigned placed_bits = width_of(keys / 2);
  if (universe.form() != KeyForm::word || keys < 2 * PilotShape::positions ||
      universe.bits < placed_bits + PilotShape::least_remainder_bits) {
    return std::nullopt;
  }
  PilotShape::Fields fields;
  fields.part_bits = placed_bits - PilotShape::position_bits;
  const std::uint64_t part_keys = keys >> fields.part_bits;
  const Uint128 buckets = part_keys * 100 / keys_per_100_buckets;
  fields.curve_scale = static_cast<std::uint32_t>((buckets << 64) / PilotShape::curve_end);
  fields.slots = slots_for(part_keys) << fields.part_bits;
  return PilotShape(universe.bits, fields);
}

/// Where each part starts among the entries.
std::vector<std::uint64_t> part_starts(const PilotShape& shape, const SortedEntries& entries) {
  std::vector<std::uint64_t> starts(shape.parts() + 1);
  entries.for_each_block([&](const EntryBlock& block) {
    for (auto at = block.heads.begin(); at != block.heads.end();) {
      const std::uint64_t part = shape.part(*at);
      const auto end = std::partition_point(
          at, block.heads.end(), [&](std::uint64_t head) { return shape.part(head) == part; });
      starts[part + 1] += static_cast<std::uint64_t>(end - at);
      at = end;
    }
  });
  for (std::size_t part = 0; part < shape.parts(); ++part) starts[part + 1] += starts[part];
  return starts;
}

/// Places parts and writes them out. One for each thread.
class PartWriter {
 public:
  bool write(const PilotShape& shape, std::uint64_t index, const PilotShape::Part& part,
             std::span<const std::uint64_t> heads, const ContainerWriter& container) {
    if (!place_part(shape, heads, part, placement_)) return false;
    const ByteView pilots = std::as_bytes(std::span(placement_.pilots));
    const std::size_t bytes = part.slots / 8 * shape.remainder_bits;
    packed_.assign(bytes + 8, std::byte{});
    fill_slots(shape, part, packed_.data());
    for (std::uint64_t slot = 0; slot < part.slots; ++slot) {
      if (placement_.owners[slot] != PartPlacement::nobody) continue;
      // At least one remainder in 513 is expected to belong to no head here.
      std::uint64_t remainder = 0;
      for (std::uint64_t tries = 0; shape.head_in(slot, remainder, pilots.data(), part);) {
        if (++tries > 1 << 16) return false;
        remainder = shape.remainder(tries * golden_step);
      }
      or_bits(packed_.data(), slot * shape.remainder_bits, remainder);
    }
    container.write(PilotShape::pilots, index * pilots.size(), pilots);
    container.write(PilotShape::remainders, part.first_slot / 8 * shape.remainder_bits,
                    std::span(packed_).first(bytes));
    return true;
  }

 private:
  void fill_slots(const PilotShape shape, const PilotShape::Part part,
                  std::byte* __restrict packed) const {
    for (const std::uint64_t head : placement_.heads) {
      const std::uint64_t slot = shape.slot(head, placement_.pilots[shape.bucket(head)], part);
      or_bits(packed, slot * shape.remainder_bits, shape.remainder(head));
    }
  }

  PartPlacement placement_;
  std::vector<std::byte> packed_;
};

std::optional<Scheme> plan_pilots(const Request& request, const KeyStats& stats) {
  const std::optional<PilotShape> shape = shape_for(request.universe, stats.keys);
  if (!shape) return std::nullopt;
  return Scheme(request, stats, request.file_bytes(sizeof shape->fields, shape->sections()), {},
                shape->details(), *shape);
}

/// Gives up if some part finds no pilots, which takes keys crafted against the seed.
bool build_pilots(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const Resources& resources = scheme.request.resources;
  const TableHeader& header = scheme.header;
  const auto entries = keys.entries(Order::mixed(header.seed));
  auto shape = scheme.shape_as<PilotShape>();
  const std::vector<std::uint64_t> starts = part_starts(shape, *entries);
  std::vector<PilotShape::Part> parts;
  shape.fields.slots = 0;
  for (std::size_t part = 0; part < shape.parts(); ++part) {
    const std::uint64_t slots = slots_for(starts[part + 1] - starts[part]);
    if (slots > PilotShape::most_slots) return false;
    parts.push_back({shape.fields.slots, slots, ~std::uint64_t{0} / slots + 1});
    shape.fields.slots += slots;
  }
  // Parts far below their mean, which is never by chance, would waste slots.
  if (shape.fields.slots > header.keys + header.keys / 64) return false;
  const ContainerWriter& container =
      writer.start(header, FieldWriter().put(shape.fields), shape.sections());
  container.write(PilotShape::directory, 0, std::as_bytes(std::span(parts)));

  Meter meter(resources.progress, "placing keys", shape.parts());
  std::vector<PartWriter> workers(thread_count(resources.threads));
  std::atomic<bool> failed = false;
  std::size_t done = 0;
  // Writes the whole parts at the front of `heads`, and returns how many heads they had.
  const auto write_parts = [&](std::span<const std::uint64_t> heads) {
    const std::size_t first = done;
    while (done < shape.parts() && starts[done + 1] - starts[first] <= heads.size()) ++done;
    parallel_for(done - first, resources.threads, [&](std::size_t offset, unsigned worker) {
      const std::size_t part = first + offset;
      const auto own = heads.subspan(starts[part] - starts[first], starts[part + 1] - starts[part]);
      if (!failed && !workers[worker].write(shape, part, parts[part], own, container))
        failed = true;
      meter.advance();
    });
    return static_cast<std::ptrdiff_t>(starts[done] - starts[first]);
  };
  std::vector<std::uint64_t> pending;
  entries->for_each_block([&](const EntryBlock& block) {
    if (block.heads.size() == header.keys) {
      write_parts(block.heads);
      return;
    }
    pending.insert(pending.end(), block.heads.begin(), block.heads.end());
    if (pending.size() * 8 >= resources.memory / 8) {
      pending.erase(pending.begin(), pending.begin() + write_parts(pending));
    }
  });
  write_parts(pending);
  return !failed;
}

}  // namespace

extern const Layout pilots_layout{
    .name = "pilots",
    .plan = plan_pilots,
    .build = build_pilots,
    .open = open_pilots,
    .order = Order::By::head,
    .streams = true,
};

}  // namespace bitprobe
