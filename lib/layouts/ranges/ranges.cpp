// Merged ranges of addresses, in a sorted array.

#include <algorithm>
#include <array>
#include <cmath>

#include "base/elementary.hpp"
#include "table/layout.hpp"

namespace bitprobe {
namespace {

/// Sorted pairs (first, last). `Bound` is std::uint32_t for IPv4 addresses, and otherwise Uint128
/// for IPv6 ones.
template <typename Bound>
class RangeView final : public View, public Ranges {
 public:
  explicit RangeView(const StoredTable& table) : count_(table.header.keys) {
    table.expect_sections(std::array{count_ * 2 * sizeof(Bound)});
    expect_intact(count_ != 0, "a table of ranges has none");
    bounds_ = table.section(0).data();
  }

  [[nodiscard]] bool contains(const TableKey& key) const override {
    std::uint8_t answer = 0;
    search<1>({address_of(key)}, &answer);
    return answer != 0;
  }

  void contains_many(const KeyBatch& keys, std::uint8_t* answers) const override {
    std::array<Bound, 16> addresses{};
    std::size_t first = 0;
    for (; first + addresses.size() <= keys.size(); first += addresses.size()) {
      for (std::size_t i = 0; i < addresses.size(); ++i) addresses[i] = address_of(keys[first + i]);
      search(addresses, answers + first);
    }
    for (; first < keys.size(); ++first) answers[first] = contains(keys[first]) ? 1 : 0;
  }

  [[nodiscard]] AddressRange range(std::uint64_t index) const override {
    const Uint128 prefix = sizeof(Bound) == 4 ? Key::ipv4_mapped_prefix : 0;
    expect_intact(bound(2 * index) <= bound(2 * index + 1), "a range ends before it starts");
    return {prefix | bound(2 * index), prefix | bound(2 * index + 1)};
  }

  [[nodiscard]] Details details() const override {
    double addresses = 0;
    for (std::uint64_t i = 0; i < count_; ++i) addresses += count_addresses(std::array{range(i)});
    Details details{{"addresses", addresses}};
    if (addresses < 0x1p53) details["addresses"] = static_cast<std::uint64_t>(addresses);
    return details;
  }

  [[nodiscard]] double bits_read() const override {
    return (std::ceil(elementary::log2(static_cast<double>(count_))) + 2) * 8 * sizeof(Bound);
  }

  void check_structure() const override {
    for (std::uint64_t i = 1; i < 2 * count_; ++i) {
      expect_intact(bound(i - 1) <= bound(i) && (i % 2 == 1 || bound(i) - bound(i - 1) > 1),
                    "the ranges are not sorted and merged");
    }
  }

 private:
  static Bound address_of(const TableKey& key) {
    return static_cast<Bound>(key.number ^ Key::ipv4_mapped_prefix);
  }

  [[nodiscard]] Bound bound(std::uint64_t index) const {
    return load<Bound>(bounds_ + index * sizeof(Bound));
  }

  /// Binary searches without branches, in step so that their reads overlap.
  template <std::size_t count>
  void search(const std::array<Bound, count>& addresses, std::uint8_t* answers) const {
    std::array<std::uint64_t, count> found{};
    for (std::uint64_t left = count_; left > 1; left -= left / 2) {
      const std::uint64_t step = left / 2 * 2;
      for (std::size_t i = 0; i < count; ++i) {
        found[i] += step & -static_cast<std::uint64_t>(bound(found[i] + step) <= addresses[i]);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Bound first = bound(found[i]);
      answers[i] = addresses[i] - first <= bound(found[i] + 1) - first ? 1 : 0;
    }
  }

  std::uint64_t count_;
  const std::byte* bounds_ = nullptr;
};

std::array<std::uint64_t, 1> sections(const Universe& universe, std::uint64_t ranges) {
  return {ranges * 2 * (universe.bits <= 32 ? 4 : 16)};
}

std::optional<Scheme> plan_ranges(const Request& request, const KeyStats& stats) {
  Scheme scheme(request, stats, request.file_bytes(0, sections(request.universe, stats.ranges)));
  scheme.header.keys = stats.ranges;
  scheme.build_seconds =
      basic_seconds(request, static_cast<double>(stats.ranges), scheme.file_bytes);
  return scheme;
}

bool build_ranges(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  const TableHeader& header = scheme.header;
  BitStream bounds =
      stream_into(writer.start(header, {}, sections(header.universe, header.keys)), 0);
  const std::size_t width = header.universe.bits <= 32 ? 4 : 16;
  for (const AddressRange& range : keys.ranges()) {
    for (const Uint128& bound : {range.first, range.last}) {
      bounds.append(as_text(std::as_bytes(std::span(&bound, 1)).first(width)));
    }
  }
  bounds.finish();
  return true;
}

std::unique_ptr<const View> open_ranges(const StoredTable& table) {
  expect_intact(table.header.universe.type == KeyType::ip, "only addresses have ranges");
  if (table.header.universe.bits <= 32) return std::make_unique<RangeView<std::uint32_t>>(table);
  return std::make_unique<RangeView<Uint128>>(table);
}

}  // namespace

extern const Layout ranges_layout{
    .name = "ranges",
    .plan = plan_ranges,
    .build = build_ranges,
    .open = open_ranges,
    .streams = true,
    .keeps_ranges = true,
};

}  // namespace bitprobe
