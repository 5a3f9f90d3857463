// A probe compares one byte with the key's mark. Each member owns all but a tolerated few of its
// bytes, which hold its marks, so it passes by construction. Who owns what depends on positions
// alone, so a non-member's marks match by chance, and a union bound covers them all.

#include <bitprobe/base/random.hpp>

#include <array>
#include <utility>
#include <vector>

#include "bits/sort.hpp"
#include "layouts/owned_bytes/byte_rows.hpp"
#include "layouts/owned_bytes/matching.hpp"
#include "layouts/owned_bytes/plan.hpp"
#include "probing/bucket_widths.hpp"
#include "probing/one_bit_view.hpp"
#include "probing/store_buckets.hpp"

namespace bitprobe {
namespace {

/// The members' mixed numbers. Two texts with one fingerprint are one member.
std::vector<std::vector<Uint128>> split(const ByteRows& rows, const KeySet& keys,
                                        std::size_t buckets, unsigned threads) {
  std::vector<std::vector<Uint128>> members(buckets);
  for (const Uint128 number : rows.numbers.of_all(keys, threads)) {
    const Uint128 mixed = rows.mixed(number);
    members[ByteRows::bucket(mixed, buckets)].push_back(mixed);
  }
  for (std::vector<Uint128>& bucket : members) bucket.resize(sort_unique(bucket));
  return members;
}

/// One bucket's rows of this width, or nothing if the matching fails.
std::optional<std::vector<std::uint8_t>> try_bucket(const ByteRows& rows, const Promise& promise,
                                                    std::span<const Uint128> members,
                                                    std::uint64_t width) {
  std::vector<std::uint32_t> claims;
  claims.reserve(members.size() * promise.degree);
  for (const Uint128 member : members) {
    for (std::uint64_t row = 0; row < promise.degree; ++row) {
      claims.push_back(static_cast<std::uint32_t>(row * width + rows.position(member, row, width)));
    }
  }
  const auto owners = match_cells(claims, promise.degree, tolerance(promise.error, promise.degree),
                                  promise.degree * width);
  if (!owners) return std::nullopt;
  std::vector<std::uint8_t> bytes(owners->size());
  for (std::uint64_t row = 0, cell = 0; row < promise.degree; ++row) {
    for (; cell < (row + 1) * width; ++cell) {
      if (const std::uint32_t owner = (*owners)[cell]; owner != no_owner)
        bytes[cell] = rows.mark(members[owner], row);
    }
  }
  return bytes;
}

bool build_owned_bytes(const Scheme& scheme, const KeySource& source, TableWriter& writer) {
  const Resources& resources = scheme.request.resources;
  const TableHeader& header = scheme.header;
  const std::uint64_t degree = header.promise.degree;
  const auto& shape = scheme.shape_as<ByteShape>();
  std::vector<std::byte> parameters(ByteRows::field_bytes(header.universe, degree));
  Random(header.seed, "one-probe bytes").fill(parameters);
  FieldReader reader(parameters);
  const ByteRows rows(header.universe, degree, reader);
  const auto members = split(rows, source.load(), shape.buckets, resources.threads);

  std::vector<std::size_t> loads(shape.buckets);
  for (std::size_t i = 0; i < loads.size(); ++i) loads[i] = members[i].size();
  std::vector<std::vector<std::uint8_t>> cells(shape.buckets);
  std::vector<std::uint32_t> widths(shape.buckets);
  const auto store = [&](std::size_t bucket, unsigned attempt) {
    double load = shape.load;
    for (unsigned i = 0; i < attempt; ++i) load *= byte_load_step;
    const double width = byte_width(static_cast<double>(loads[bucket]), load);
    const double size = width * static_cast<double>(degree);
    scheme.request.check_size(size, header);
    if (size >= no_owner || width > ByteRows::widest) return false;
    widths[bucket] = static_cast<std::uint32_t>(width);
    auto bytes = try_bucket(rows, header.promise, members[bucket], widths[bucket]);
    if (bytes) cells[bucket] = std::move(*bytes);
    return bytes.has_value();
  };
  // Another layout's chance of failure would add to this one's, so none takes over.
  if (!store_buckets(loads, byte_attempts, resources, "matching", store)) {
    fail(ErrorCode::build_failed,
         "no width let every key own its bytes; try another `seed`, or `probe_bits=1`");
  }

  const BucketWidths buckets(widths, 1);
  FieldWriter fields;
  buckets.write(fields.put(shape.load).put_bytes(parameters));
  const ContainerWriter& container =
      writer.start(header, fields, std::array{degree * buckets.total()});
  for (std::size_t bucket = 0; bucket < cells.size(); ++bucket) {
    const std::vector<std::uint8_t> bytes = std::move(cells[bucket]);
    container.write(0, degree * buckets[bucket].start, std::as_bytes(std::span(bytes)));
  }
  return true;
}

class OwnedBytesView final : public CellView<OwnedBytesView> {
 public:
  OwnedBytesView(const StoredTable& table, FieldReader fields)
      : CellView(table),
        load_(fields.get<double>()),
        rows_(table.header.universe, table.header.promise.degree, fields),
        buckets_(BucketWidths::read(fields, 1)),
        details_(details_of(table.header.universe, {load_, buckets_.size()})) {
    expect_intact(load_ > 0 && load_ < 8 && rows_.degree <= 1 << 16,
                  "the load or the degree is out of range");
    table.expect_sections(std::array{rows_.degree * buckets_.total()});
  }

  [[nodiscard]] Uint128 number_of(const TableKey& key) const override { return rows_.numbers(key); }
  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const override {
    const Uint128 mixed = rows_.mixed(number);
    const auto [start, width] = buckets_[ByteRows::bucket(mixed, buckets_.size())];
    const std::uint64_t byte =
        rows_.degree * start + row * width + rows_.position(mixed, row, width);
    return byte << 8 | rows_.mark(mixed, row);
  }

  [[nodiscard]] std::size_t probe_vectors(const WordProbes& probes) const override {
    return probe_byte_rows(rows_, buckets_, probes);
  }

  [[nodiscard]] Details details() const override { return details_; }

 private:
  double load_;
  ByteRows rows_;
  BucketWidths buckets_;
  Details details_;
};

std::unique_ptr<const View> open_owned_bytes(const StoredTable& table) {
  return std::make_unique<OwnedBytesView>(table, table.fields());
}

}  // namespace

extern const Layout owned_bytes_layout{
    .name = "owned-bytes",
    .plan = plan_owned_bytes,
    .build = build_owned_bytes,
    .open = open_owned_bytes,
    .one_bit = true,
    .probe_bits = 8,
};

}  // namespace bitprobe
