// For sparse numbers, two reads and no branch. Text takes two more.

#include <atomic>

#include "layouts/pilots/slot_writer.hpp"
#include "layouts/pilots/slots.hpp"

namespace bitprobe {
namespace {

std::optional<Scheme> plan_pilots(const Request& request, const KeyStats& stats) {
  const Universe& universe = request.universe;
  std::optional<PilotShape> shape = plan_pilot_shape(universe, stats.keys);
  if (!shape) return std::nullopt;
  if (universe.is_text()) {
    if (stats.key_bytes >> PilotSlots::block_offset_bits != 0) return std::nullopt;
    shape->fields.offset_bits =
        width_of(Uint128{stats.mean_text_bytes()} * PilotShape::block_slots * 3 / 2);
    shape->fields.text_bytes = stats.key_bytes;
  }
  return Scheme(
      request, stats,
      request.file_bytes(sizeof shape->fields, PilotSlots::sections(universe, *shape, stats.keys)),
      {}, shape->details(), *shape);
}

/// The width that offsets would need in the order of heads. That of slots is as random, so it
/// seldom needs more.
unsigned likely_offset_bits(const SortedEntries& entries) {
  std::uint64_t index = 0;
  std::uint64_t offset = 0;
  std::uint64_t all_bits = 0;
  entries.for_each_block([&](const EntryBlock& block) {
    for (const std::string_view tail : block.tails) {
      offset = ++index % PilotShape::block_slots == 0 ? 0 : offset + tail.size();
      all_bits |= offset | tail.size();
    }
  });
  return width_of(all_bits);
}

bool build_pilots(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const Universe& universe = scheme.header.universe;
  PilotBuilder builder(scheme, keys);
  if (!builder.is_even()) return false;
  PilotShape& shape = builder.shape();
  const auto start = [&]() -> const ContainerWriter& {
    return writer.start(scheme.header, FieldWriter().put(shape.fields),
                        PilotSlots::sections(universe, shape, scheme.header.keys));
  };
  if (!universe.is_text()) {
    const ContainerWriter& container = start();
    return builder.write(container, [&](const PlacedPart& placed) {
      if (universe.bits > 64) write_tails(placed, Heads::tail_bytes_in(universe), container);
      return write_remainders(placed, container);
    });
  }
  std::atomic<bool> is_too_narrow = true;
  for (unsigned bits = likely_offset_bits(builder.entries());
       bits <= PilotSlots::most_offset_bits && is_too_narrow.exchange(false); ++bits) {
    shape.fields.offset_bits = bits;
    const ContainerWriter& container = start();
    const auto write_slots = [&](const PlacedPart& placed) {
      const bool fits = write_texts(placed, container);
      if (!fits) is_too_narrow = true;
      return fits;
    };
    if (builder.write(container, write_slots)) return true;
  }
  return false;
}

std::unique_ptr<const View> open_pilots(const StoredTable& table) {
  const Universe& universe = table.header.universe;
  const PilotShape shape = read_pilot_shape(table);
  expect_intact(shape.fields.offset_bits <= PilotSlots::most_offset_bits,
                "the width of the offsets is out of range");
  std::vector<std::uint64_t> sections = PilotSlots::sections(universe, shape, table.header.keys);
  // Such a table has no index, which is the last section.
  if (!has_spread_heads(table)) sections.pop_back();
  table.expect_sections(sections);
  return std::unique_ptr<const View>(universe.form() == KeyForm::word
                                         ? new_word_pilots(table, shape)
                                         : new_tail_pilots(table, shape));
}

}  // namespace

extern const Layout pilots_layout{
    .name = "pilots",
    .plan = plan_pilots,
    .build = build_pilots,
    .open = open_pilots,
    .order = Order::By::spread,
    .streams = true,
};

}  // namespace bitprobe
