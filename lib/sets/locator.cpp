#include <bitprobe/sets/locator.hpp>

#include <utility>

#include "sets/kind.hpp"
#include "sets/one_bit.hpp"

namespace bitprobe {

struct [[gnu::visibility("hidden")]] Locator::State {
  std::vector<std::byte> header_bytes;
  TableHeader header;
  std::unique_ptr<const CellMap> map;
  std::uint64_t first_bit = 0;

  template <typename Given>
  [[nodiscard]] std::optional<Uint128> number_of(const Given& given) const {
    std::string scratch;
    const std::optional<TableKey> key = header.universe.admit(given, scratch);
    return key ? std::optional(map->number_of(*key)) : std::nullopt;
  }

  template <typename Given>
  [[nodiscard]] std::optional<std::uint64_t> bit_offset(const Given& given,
                                                        std::uint64_t row) const {
    if (row >= header.promise.degree) {
      fail(ErrorCode::invalid_argument, "row ", row, " is not below the degree, ",
           header.promise.degree);
    }
    const std::optional<Uint128> number = number_of(given);
    return number ? std::optional(first_bit + map->cell(*number, row)) : std::nullopt;
  }
};

std::size_t Locator::header_size(ByteSpan first_64_bytes) {
  return read_header_size(first_64_bytes, Content::table);
}

Locator Locator::from_header(ByteSpan header) {
  auto state = std::make_shared<State>();
  const ByteView own = header.first(read_header(header, Content::table).header_bytes);
  state->header_bytes.assign(own.begin(), own.end());
  const StoredTable table =
      read_table(read_header(state->header_bytes, Content::table), state->header_bytes);
  const KindSpec& spec = kind_spec(table.header.kind);
  if (spec.locate == nullptr) {
    fail(ErrorCode::unsupported, "a table of the kind ", kind_name(spec.kind),
         " does not answer from one bit; build it with --kind one-probe");
  }
  check_universe(spec, table.header.universe);
  expect_intact(table.header.promise.degree != 0, "the degree does not suit the kind");
  state->header = table.header;
  state->map = spec.locate(table);
  state->first_bit = table.container.header_bytes * 8;
  return Locator(std::move(state));
}

Locator Locator::open(const std::string& path) {
  return naming_file(path, [&] {
    const auto size_of = [](ByteView start) { return read_header_size(start, Content::table); };
    return from_header(map_file(path, size_of).view);
  });
}

std::uint64_t Locator::degree() const noexcept { return state_->header.promise.degree; }

KeyType Locator::key_type() const noexcept { return state_->header.universe.type; }

Key Locator::parse_key(std::string_view spelling) const { return Key::parse(key_type(), spelling); }

std::optional<std::uint64_t> Locator::bit_offset(std::uint64_t key, std::uint64_t row) const {
  return state_->bit_offset(key, row);
}

std::optional<std::uint64_t> Locator::bit_offset(std::string_view key, std::uint64_t row) const {
  return state_->bit_offset(key, row);
}

std::optional<std::uint64_t> Locator::bit_offset(const Key& key, std::uint64_t row) const {
  return state_->bit_offset(key, row);
}

std::vector<std::uint64_t> Locator::bit_offsets(const Key& key) const {
  std::vector<std::uint64_t> offsets;
  const std::optional<Uint128> number = state_->number_of(key);
  for (std::uint64_t row = 0; number && row < degree(); ++row) {
    offsets.push_back(state_->first_bit + state_->map->cell(*number, row));
  }
  return offsets;
}

}  // namespace bitprobe
