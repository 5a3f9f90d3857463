// The layout `scanned` with one width for all buckets, another hash and no zero rows. It is only
// read.

#include <vector>

#include "probing/run_view.hpp"

namespace bitprobe {
namespace {

std::unique_ptr<const View> open_certified(const StoredTable& table) {
  FieldReader fields = table.fields();
  const auto width = fields.get<std::uint64_t>();
  expect_intact(width % 64 == 0 && width <= std::uint64_t{1} << 31, "the width is out of range");
  RunGraph graph =
      checked_graph(table.header, table.header.promise.degree, fields.get<std::uint64_t>());
  graph.multiplier = fields.get<std::uint64_t>();
  graph.salt = fields.get<std::uint64_t>();
  graph.mixes_words = true;
  const std::vector widths(graph.buckets, static_cast<std::uint32_t>(width / 64));
  return open_run_table(table, {graph, {widths, RunTable::least_width}});
}

}  // namespace

extern const Layout certified_layout{
    .name = "certified",
    .plan = nullptr,
    .build = nullptr,
    .open = open_certified,
    .one_bit = true,
};

}  // namespace bitprobe
