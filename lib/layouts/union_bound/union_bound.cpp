// Every member sets its cell in each of D rows of W bits. The rows' functions are independent and
// strongly universal, so a non-member's cell is set with probability at most K (1 / W + 2^-64),
// independently from row to row. A binomial tail times the size of the universe then bounds the
// chance that any key at all has too many cells set.

#include <bitprobe/base/random.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "base/sodium.hpp"
#include "probing/one_bit_view.hpp"
#include "samplers/distributions.hpp"

namespace bitprobe {
namespace {

constexpr double failure_target_log2 = -40;
constexpr std::size_t fingerprint_key_bytes = 32;

/// Longer keys are fingerprinted to 128 bits.
unsigned hashed_bits(const Universe& universe) {
  return universe.form() == KeyForm::bytes ? 128 : universe.bits;
}

std::size_t row_bytes(const Universe& universe) { return hashed_bits(universe) > 64 ? 48 : 32; }

struct Shape {
  double degree = 0;
  /// A multiple of 8, so that threads share no byte.
  double width = 0;
  double failure_log2 = 0;
  double file_bytes = std::numeric_limits<double>::infinity();
};

Shape least_shape(const Request& request, std::uint64_t count) {
  const double error = request.error;
  const auto keys = static_cast<double>(std::max<std::uint64_t>(count, 1));
  const auto per_row = static_cast<double>(row_bytes(request.universe));
  Shape best;
  // Only the least degree that tolerates so many set cells can be best.
  for (std::uint64_t wrong = 1; wrong <= 256; ++wrong) {
    // Past max_degree the table has over 2^64 bits, and only its size is wanted.
    const double least = std::min(std::floor(static_cast<double>(wrong) / error), 0x1p62);
    auto degree = static_cast<std::uint64_t>(least);
    if (static_cast<double>(wrong) / least > error) ++degree;
    const auto failure_log2 = [&](double width) {
      const double density = keys * (1 / width + 0x1p-64);
      return hashed_bits(request.universe) +
             log_binomial_tail(degree, density, wrong + 1) / std::numbers::ln2;
    };
    double narrow = std::floor(keys / 8);
    double wide = 0x1p50;
    while (wide - narrow > 1) {
      const double middle = std::floor((narrow + wide) / 2);
      (failure_log2(8 * middle) <= failure_target_log2 ? wide : narrow) = middle;
    }
    if (failure_log2(8 * wide) > failure_target_log2) continue;
    const auto rows = static_cast<double>(degree);
    const double bytes =
        request.file_bytes(8 + fingerprint_key_bytes + rows * per_row, std::array{rows * wide});
    if (bytes < best.file_bytes) best = {rows, 8 * wide, failure_log2(8 * wide), bytes};
  }
  return best;
}

Details details_of(std::uint64_t width, bool fingerprints) {
  Details details{{"width", width}};
  if (fingerprints) details["fingerprint_bits"] = std::uint64_t{128};
  return details;
}

/// The rows' functions, which point into the fields.
class HashedRows {
 public:
  HashedRows(const TableHeader& header, FieldReader fields)
      : width_(fields.get<std::uint64_t>()),
        fingerprint_key_(fields.get_bytes(fingerprint_key_bytes).data()),
        row_bytes_(row_bytes(header.universe)),
        rows_(fields.get_bytes(header.promise.degree * row_bytes_).data()),
        fingerprints_(header.universe.form() == KeyForm::bytes) {
    expect_intact(width_ % 8 == 0 && width_ != 0 &&
                      width_ <= (std::uint64_t{1} << 63) / header.promise.degree,
                  "the width is out of range");
    start_sodium();
  }

  [[nodiscard]] std::uint64_t width() const noexcept { return width_; }

  [[nodiscard]] Uint128 number_of(const TableKey& key) const {
    if (!fingerprints_) return key.number;
    std::array<unsigned char, 16> digest{};
    crypto_generichash(digest.data(), digest.size(),
                       reinterpret_cast<const unsigned char*>(key.bytes.data()), key.bytes.size(),
                       reinterpret_cast<const unsigned char*>(fingerprint_key_),
                       fingerprint_key_bytes);
    return load<Uint128>(digest.data());
  }

  /// Multiply-add-shift on 64-bit words with 128-bit parameters (Dietzfelbinger, 1996).
  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const {
    const std::byte* function = rows_ + row * row_bytes_;
    Uint128 sum = load<Uint128>(function) + load<Uint128>(function + 16) * low_word(number);
    if (high_word(number) != 0) sum += load<Uint128>(function + 32) * high_word(number);
    return row * width_ + scale(high_word(sum), width_);
  }

  [[nodiscard]] std::uint64_t word_cell(std::uint64_t word, std::uint64_t row) const {
    const std::byte* function = rows_ + row * 32;
    const Uint128 sum =
        load<Uint128>(function) + Uint128{load<std::uint64_t>(function + 16)} * word;
    return row * width_ + scale(high_word(sum) + load<std::uint64_t>(function + 24) * word, width_);
  }

  [[nodiscard]] Details details() const { return details_of(width_, fingerprints_); }

 private:
  std::uint64_t width_;
  const std::byte* fingerprint_key_;
  std::size_t row_bytes_;
  const std::byte* rows_;
  bool fingerprints_;
};

template <typename Number>
void fill_rows(const Request& request, std::uint64_t degree, const HashedRows& map,
               std::span<const Number> numbers, std::byte* bits) {
  Meter meter(request.resources.progress, "setting cells", degree);
  parallel_for(degree, request.resources.threads, [&](std::size_t row, unsigned) {
    for (const Number number : numbers) set_bit(bits, map.cell(number, row));
    meter.advance();
  });
}

std::optional<Scheme> plan_union_bound(const Request& request, const KeyStats& stats) {
  const Shape shape = least_shape(request, stats.keys);
  const auto width = static_cast<std::uint64_t>(shape.width);
  Scheme scheme(request, stats, shape.file_bytes,
                {Guarantee::probabilistic, request.error, true,
                 static_cast<std::uint64_t>(shape.degree), shape.failure_log2},
                details_of(width, request.universe.form() == KeyForm::bytes), width);
  scheme.build_seconds +=
      setting_seconds(static_cast<double>(stats.keys) * shape.degree, shape.width);
  return scheme;
}

bool build_union_bound(const Scheme& scheme, const KeySource& source, TableWriter& writer) {
  const Request& request = scheme.request;
  const TableHeader& header = scheme.header;
  const std::uint64_t degree = header.promise.degree;
  if (degree > max_degree) fail(ErrorCode::too_large, "the table needs over 2^32 rows");
  const auto width = scheme.shape_as<std::uint64_t>();
  const KeySet keys = source.load();
  std::vector<std::byte> parameters(fingerprint_key_bytes + degree * row_bytes(header.universe));
  Random(header.seed, "one-probe rows").fill(parameters);
  FieldWriter fields;
  fields.put(width).put_bytes(parameters);
  const HashedRows map(header, FieldReader(fields.bytes()));
  std::byte* bits =
      writer.start(header, fields, std::array{degree * (width / 8)}).section(0).data();

  if (!keys.words.empty()) {
    fill_rows(request, degree, map, keys.words, bits);
    return true;
  }
  std::vector<Uint128> numbers(keys.size());
  constexpr std::size_t stride = 4096;
  parallel_for(divide_up(keys.size(), stride), request.resources.threads,
               [&](std::size_t block, unsigned) {
                 const std::size_t end = std::min(keys.size(), (block + 1) * stride);
                 for (std::size_t i = block * stride; i < end; ++i)
                   numbers[i] = map.number_of(keys[i]);
               });
  fill_rows<Uint128>(request, degree, map, numbers, bits);
  return true;
}

class UnionBoundView final : public CellView<UnionBoundView> {
 public:
  explicit UnionBoundView(const StoredTable& table)
      : CellView(table), map_(table.header, table.fields()) {
    table.expect_sections(std::array{table.header.promise.degree * (map_.width() / 8)});
  }

  [[nodiscard]] Uint128 number_of(const TableKey& key) const override {
    return map_.number_of(key);
  }
  [[nodiscard]] std::uint64_t cell(Uint128 number, std::uint64_t row) const override {
    return map_.cell(number, row);
  }
  [[nodiscard]] std::uint64_t word_cell(std::uint64_t word, std::uint64_t row) const {
    return map_.word_cell(word, row);
  }
  [[nodiscard]] Details details() const override { return map_.details(); }

 private:
  HashedRows map_;
};

}  // namespace

extern const Layout union_bound_layout{
    .name = "union-bound",
    .plan = plan_union_bound,
    .build = build_union_bound,
    .open = open_view<UnionBoundView>,
    .one_bit = true,
};

}  // namespace bitprobe
