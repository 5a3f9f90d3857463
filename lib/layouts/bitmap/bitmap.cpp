// One bit for each key of the universe: one probe and no error.

#include <functional>

#include "probing/one_bit_view.hpp"
#include "table/bitmap.hpp"

namespace bitprobe {
namespace {

std::optional<Scheme> plan_bitmap(const Request& request, const KeyStats& stats) {
  if (request.universe.form() != KeyForm::word) return std::nullopt;
  return Scheme(request, stats, bitmap_file_bytes(request), {Guarantee::exact, 0, true, 1, {}});
}

bool build_bitmap(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  write_bitmap(scheme, keys, Order::by_number(), writer);
  return true;
}

class BitmapView final : public CellView<BitmapView>, public Listing {
 public:
  explicit BitmapView(const StoredTable& table)
      : CellView(table), universe_(table.header.universe) {
    expect_intact(table.header.promise.degree == 1, "a bitmap has one row");
    table.expect_sections(bitmap_sections(universe_));
  }

  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t /*row*/) const override {
    return low_word(number);
  }

  [[nodiscard]] std::unique_ptr<KeyCursor> keys() const override {
    return in_key_order(universe_, cursor_over_bits(bits(), universe_, std::identity()));
  }

 private:
  Universe universe_;
};

}  // namespace

extern const Layout bitmap_layout{
    .name = "bitmap",
    .plan = plan_bitmap,
    .build = build_bitmap,
    .open = open_view<BitmapView>,
    .streams = true,
    .one_bit = true,
};

}  // namespace bitprobe
