// A layout and a kind from outside the library: the keys in a row, searched from the front.

#include <array>

#include "layouts/conformance.hpp"

namespace bitprobe::test {
namespace {

class RowView final : public View, public Listing {
 public:
  explicit RowView(const StoredTable& table) : row_(table.section(0)) {
    table.expect_sections(std::array{8 * table.header.keys});
  }

  [[nodiscard]] bool contains(const TableKey& key) const override {
    for (std::size_t at = 0; at < row_.size(); at += 8) {
      if (load<std::uint64_t>(&row_[at]) == key.number) return true;
    }
    return false;
  }

  [[nodiscard]] double bits_read() const override { return 4.0 * static_cast<double>(row_.size()); }

  [[nodiscard]] std::unique_ptr<KeyCursor> keys() const override {
    return cursor_over(KeyForm::word, row_.size() / 8,
                       [this](std::uint64_t place, KeyBuffer& found) {
                         found.push_back({load<std::uint64_t>(&row_[8 * place])});
                       });
  }

 private:
  ByteView row_;
};

const Layout row_layout{
    .name = "row",
    .plan = [](const Request& request, const KeyStats& stats) -> std::optional<Scheme> {
      return Scheme(request, stats, request.file_bytes(0, std::array{8 * stats.keys}));
    },
    .build =
        [](const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
          const ContainerWriter& file =
              writer.start(scheme.header, {}, std::array{8 * scheme.header.keys});
          std::uint64_t end = 0;
          keys.scan(Order::natural())->for_each_batch([&](const KeyBatch& batch) {
            file.write(0, end, std::as_bytes(batch.words));
            end += batch.words.size_bytes();
          });
          return true;
        },
    .open = open_view<RowView>,
    .streams = true,
};

const KindSpec toy{
    .kind = Kind{200},
    .name = "toy",
    .family = Family::exact,
    .summary = "a row of keys",
    .takes_text = false,
    .widest_key = 64,
    .tag_bytes = 0,
    .layouts = {{&row_layout}},
};

std::vector<Case> toy_cases() {
  register_kind(toy);
  return {{toy.kind, flavour_named("int64")}, {toy.kind, flavour_named("ipv4")}};
}

INSTANTIATE_TEST_SUITE_P(Toy, Conformance, ::testing::ValuesIn(toy_cases()), case_name);

}  // namespace
}  // namespace bitprobe::test
