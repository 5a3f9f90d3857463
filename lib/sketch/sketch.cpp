#include <bitprobe/sketch/sketch.hpp>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/atomic_file.hpp"
#include "base/fail.hpp"
#include "base/meter.hpp"
#include "base/sodium.hpp"
#include "format/container.hpp"
#include "keys/types.hpp"
#include "sketch/encoding.hpp"

namespace bitprobe {
namespace {

constexpr std::uint64_t largest_capacity = 100'000;
constexpr unsigned widest_universe = 256;

/// The header's fields, which docs/format/sketch.md lists.
struct Fields {
  SketchScheme scheme;
  KeyType key_type;
  std::uint16_t flags;
  std::uint32_t universe_bits;
  std::uint64_t capacity;
  std::uint64_t seed;
  std::uint64_t rows;
  std::uint64_t size;
};
constexpr std::uint16_t fold_flag = 1;

unsigned checked_universe(const SketchOptions& options) {
  if (!is_known(options.key_type) || options.scheme > SketchScheme::lattice) {
    fail(ErrorCode::unsupported, "the sketch's scheme or key type is unknown to this release");
  }
  if (options.fold && options.key_type != KeyType::text) {
    fail(ErrorCode::invalid_argument, "`fold` applies only to text keys");
  }
  const unsigned bits = options.universe_bits;
  if (options.key_type == KeyType::signed_integer) {
    if (bits == 0 || bits == 64) return 64;
    fail(ErrorCode::invalid_argument, "signed keys have 64 bits; leave out `universe_bits`");
  }
  if (is_textual(options.key_type)) {
    if (bits == 0 || bits == widest_universe) return widest_universe;
    fail(ErrorCode::invalid_argument,
         "text has fingerprints of 256 bits; leave out `universe_bits`");
  }
  const unsigned most = options.key_type == KeyType::hex ? widest_universe : 128;
  if (bits > most) {
    fail(ErrorCode::invalid_argument, "a sketch of ", key_type_name(options.key_type),
         " keys has at most ", most, " universe bits, not ", bits);
  }
  if (bits != 0) return bits;
  return options.key_type == KeyType::integer ? 64 : most;
}

/// Of the lanes and of the sums.
std::array<double, 2> section_bytes(const SketchOptions& options, const SketchPlan& plan) {
  const auto capacity = static_cast<double>(options.capacity);
  if (options.scheme == SketchScheme::compact) {
    return {column_bytes,
            capacity * static_cast<double>(power_sum_rows(plan.key_words) * power_sum_bytes)};
  }
  const double cells = 2 * capacity * static_cast<double>(plan.rows);
  return {cells * column_bytes, cells * plan.key_words * sizeof(std::uint64_t)};
}

SketchElement from_big_endian(std::string_view bytes) {
  SketchElement element{};
  std::ranges::reverse_copy(bytes, reinterpret_cast<char*>(element.data()));
  return element;
}

Key to_key(KeyType type, const SketchElement& element) {
  if (type != KeyType::hex && !is_textual(type)) {
    return Key::from_number(type, make_uint128(element[1], element[0]));
  }
  auto bytes = std::bit_cast<std::array<char, sizeof element>>(element);
  std::ranges::reverse(bytes);
  return Key::digest({bytes.data(), bytes.size()});
}

bool is_below(const SketchElement& element, unsigned bits) {
  for (unsigned word = bits / 64; word < element.size(); ++word) {
    if (element[word] >> (word == bits / 64 ? bits % 64 : 0) != 0) return false;
  }
  return true;
}

SharedBytes write_sketch(const Sketch& sketch, const Sketch::Encoding& encoding,
                         const TemporaryFile* file) {
  const SketchOptions& options = sketch.options();
  FieldWriter fields;
  fields.put(Fields{options.scheme, options.key_type, options.fold ? fold_flag : std::uint16_t{0},
                    options.universe_bits, options.capacity, options.seed, sketch.plan().rows,
                    static_cast<std::uint64_t>(sketch.size())});
  const ByteView lanes = std::as_bytes(encoding.lanes());
  const std::vector<std::byte> sums = encoding.stored_sums();
  const std::array<std::uint64_t, 2> sizes{lanes.size(), sums.size()};
  ContainerWriter writer(Content::sketch, fields.bytes(), sizes, file);
  writer.write(0, 0, lanes);
  writer.write(1, 0, sums);
  return writer.finish();
}

}  // namespace

std::string_view scheme_name(SketchScheme scheme) noexcept {
  return scheme == SketchScheme::compact ? "compact" : "lattice";
}

SketchScheme parse_scheme(std::string_view name) {
  for (const SketchScheme scheme : {SketchScheme::compact, SketchScheme::lattice}) {
    if (name == scheme_name(scheme)) return scheme;
  }
  fail(ErrorCode::invalid_argument, quote(name), " is not a scheme; use compact or lattice");
}

SketchPlan plan_sketch(const SketchOptions& options) {
  SketchPlan plan;
  plan.universe_bits = checked_universe(options);
  plan.key_words = (plan.universe_bits + 63) / 64;
  if (options.capacity == 0) fail(ErrorCode::invalid_argument, "the capacity must be at least 1");
  const bool lattice = options.scheme == SketchScheme::lattice;
  if (lattice) {
    plan.rows = lattice_rows(std::min(options.capacity, largest_capacity), plan.universe_bits);
  }
  const double bytes = container_bytes(sizeof(Fields), section_bytes(options, plan));
  if (bytes > static_cast<double>(options.max_size)) {
    fail(ErrorCode::too_large, "a ", scheme_name(options.scheme), " sketch of capacity ",
         options.capacity, " would take about ", format_size(bytes), ", more than `max_size` (",
         format_size(static_cast<double>(options.max_size)), "); lower `capacity`",
         lattice ? " or use `scheme=compact`" : "");
  }
  if (options.capacity > largest_capacity) {
    fail(ErrorCode::too_large, "the capacity is at most ", largest_capacity, ", not ",
         options.capacity, "; split the keys into shards and sketch each");
  }
  plan.file_bytes = static_cast<std::uint64_t>(bytes);
  return plan;
}

Sketch::Sketch(const SketchOptions& options) : options_(options), plan_(plan_sketch(options)) {
  options_.universe_bits = plan_.universe_bits;
  const Matrix matrix(options.seed);
  try {
    encoding_ = options.scheme == SketchScheme::compact
                    ? make_compact(options.capacity, plan_.key_words, matrix)
                    : make_lattice(options.capacity, plan_.key_words, plan_.rows, matrix);
  } catch (const std::bad_alloc&) {
    fail(ErrorCode::too_large, "there is no memory for a sketch of ",
         format_size(static_cast<double>(plan_.file_bytes)), "; lower `capacity`");
  }
}

Sketch::Sketch(const Sketch& other)
    : options_(other.options_),
      plan_(other.plan_),
      size_(other.size_),
      encoding_(other.encoding_->clone()) {}

Sketch::Sketch(Sketch&&) noexcept = default;
Sketch::~Sketch() = default;

Sketch& Sketch::operator=(Sketch other) noexcept {
  options_ = std::move(other.options_);
  plan_ = other.plan_;
  size_ = other.size_;
  encoding_ = std::move(other.encoding_);
  return *this;
}

Sketch Sketch::open(const std::string& path) {
  return naming_file(path, [&] { return from_bytes(InputFile(path).read(container_size).view); });
}

Sketch Sketch::from_bytes(std::span<const std::byte> bytes) {
  const ContainerHeader header = read_container(bytes, Content::sketch, true);
  expect_intact(header.fields.size() == sizeof(Fields) && header.sections.size() == 2,
                "the header is not that of a sketch");
  const auto fields = load<Fields>(header.fields.data());
  expect_intact(fields.flags <= fold_flag && fields.universe_bits != 0 &&
                    fields.capacity <= header.sections[1].size,
                "the sketch's parameters are out of range");
  SketchOptions options;
  options.capacity = fields.capacity;
  options.scheme = fields.scheme;
  options.key_type = fields.key_type;
  options.universe_bits = fields.universe_bits;
  options.fold = fields.flags == fold_flag;
  options.seed = fields.seed;
  options.max_size = bytes.size();
  SketchPlan plan;
  try {
    plan = plan_sketch(options);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::unsupported) throw;
    fail(ErrorCode::damaged, "damaged: the sketch's parameters do not fit each other or the file");
  }
  const std::array<double, 2> sizes = section_bytes(options, plan);
  expect_intact(fields.rows == plan.rows &&
                    static_cast<double>(header.sections[0].size) == sizes[0] &&
                    static_cast<double>(header.sections[1].size) == sizes[1],
                "the sketch's size disagrees with its parameters");

  Sketch sketch(options);
  sketch.options_.max_size = std::max(options.max_size, SketchOptions{}.max_size);
  sketch.size_ = fields.size;
  std::memcpy(sketch.encoding_->lanes().data(), &bytes[header.sections[0].offset],
              header.sections[0].size);
  sketch.encoding_->load_sums(bytes.subspan(header.sections[1].offset, header.sections[1].size));
  return sketch;
}

void Sketch::save(const std::string& path) const {
  const AtomicFile file(path);
  write_sketch(*this, *encoding_, &file);
  file.commit();
}

std::vector<std::byte> Sketch::to_bytes() const {
  const SharedBytes bytes = write_sketch(*this, *encoding_, nullptr);
  return {bytes.view.begin(), bytes.view.end()};
}

Key Sketch::fingerprint(std::string_view text) const {
  const std::string folded = options_.fold ? fold_text(text) : std::string();
  if (options_.fold) text = folded;
  std::array<char, sizeof(SketchElement)> digest{};
  crypto_generichash(reinterpret_cast<unsigned char*>(digest.data()), digest.size(),
                     reinterpret_cast<const unsigned char*>(text.data()), text.size(), nullptr, 0);
  return Key::digest({digest.data(), digest.size()});
}

SketchElement Sketch::element(const Key& key) const {
  if (key.type() != options_.key_type) {
    fail(ErrorCode::wrong_key_type, "a sketch of ", key_type_name(options_.key_type),
         " keys cannot take a key of type ", key_type_name(key.type()));
  }
  const Key number = is_textual(key.type()) ? fingerprint(key.bytes()) : key;
  if (number.bytes().size() > sizeof(SketchElement)) {
    fail(ErrorCode::bad_key, quote(key.to_string()),
         " is wider than 256 bits; sketch such keys with `key_type=text`");
  }
  const SketchElement element =
      number.is_number() ? SketchElement{low_word(number.number()), high_word(number.number())}
                         : from_big_endian(number.bytes());
  check_universe(element);
  return element;
}

void Sketch::check_universe(const SketchElement& element) const {
  if (is_below(element, plan_.universe_bits)) return;
  const KeyType type = is_below(element, 128) ? options_.key_type : KeyType::hex;
  fail(ErrorCode::bad_key, quote(to_key(type, element).to_string()), " is outside the universe of ",
       plan_.universe_bits, " bits; raise `universe_bits`");
}

void Sketch::add(const Key& key) {
  encoding_->add(std::array<SketchElement, 1>{element(key)}, false, 1);
  ++size_;
}

void Sketch::remove(const Key& key) {
  encoding_->add(std::array<SketchElement, 1>{element(key)}, true, 1);
  --size_;
}

void Sketch::add(std::span<const Key> keys) {
  std::vector<SketchElement> elements;
  elements.reserve(keys.size());
  for (const Key& key : keys) elements.push_back(element(key));
  add(elements);
}

void Sketch::add(std::span<const std::uint64_t> numbers) {
  if (is_textual(options_.key_type) || options_.key_type == KeyType::signed_integer) {
    fail(ErrorCode::wrong_key_type, "a sketch of ", key_type_name(options_.key_type),
         " keys cannot take numbers");
  }
  std::vector<SketchElement> elements;
  elements.reserve(numbers.size());
  for (const std::uint64_t number : numbers) elements.push_back({number});
  add(elements);
}

void Sketch::add(std::span<const SketchElement> elements) {
  for (const SketchElement& element : elements) check_universe(element);
  Meter meter(options_.progress, "sketching", elements.size());
  while (!elements.empty()) {
    const std::size_t count = std::min<std::size_t>(elements.size(), 1U << 15);
    encoding_->add(elements.first(count), false, options_.threads);
    size_ += count;
    meter.advance(count);
    elements = elements.subspan(count);
  }
}

void Sketch::merge(const Sketch& other) { combine(other, false); }
void Sketch::subtract(const Sketch& other) { combine(other, true); }

void Sketch::combine(const Sketch& other, bool negate) {
  std::string differences;
  const auto compare = [&](const char* what, const auto& mine, const auto& theirs) {
    if (mine == theirs) return;
    differences += concat(differences.empty() ? "" : ", ", what, " (", mine, " and ", theirs, ')');
  };
  const SketchOptions& theirs = other.options_;
  compare("scheme", scheme_name(options_.scheme), scheme_name(theirs.scheme));
  compare("capacity", options_.capacity, theirs.capacity);
  compare("key type", key_type_name(options_.key_type), key_type_name(theirs.key_type));
  if (options_.key_type == theirs.key_type) {
    compare("universe bits", options_.universe_bits, theirs.universe_bits);
    compare("`fold`", std::string_view(options_.fold ? "on" : "off"), theirs.fold ? "on" : "off");
  }
  compare("seed", options_.seed, theirs.seed);
  if (!differences.empty()) {
    fail(ErrorCode::mismatch, "the sketches differ in ", differences,
         "; make both with the same options");
  }
  encoding_->combine(*other.encoding_, negate);
  size_ += negate ? 0 - other.size_ : other.size_;
}

std::optional<std::vector<Difference>> Sketch::decode() const {
  const auto found = encoding_->decode(size());
  if (!found) return std::nullopt;
  std::vector<Difference> differences;
  std::int64_t balance = 0;
  for (const auto& [element, negative] : *found) {
    if (!is_below(element, plan_.universe_bits)) return std::nullopt;
    differences.push_back({to_key(options_.key_type, element),
                           negative ? Difference::Side::second : Difference::Side::first});
    balance += negative ? -1 : 1;
  }
  std::ranges::sort(differences, {}, &Difference::key);
  const bool repeats =
      std::ranges::adjacent_find(differences, {}, &Difference::key) != differences.end();
  if (repeats || balance != size()) return std::nullopt;
  return differences;
}

std::optional<std::vector<Difference>> difference(Sketch first, const Sketch& second) {
  first.subtract(second);
  return first.decode();
}

Sketch hamming_hash(std::span<const std::byte> bits, SketchOptions options) {
  options.key_type = KeyType::integer;
  options.universe_bits = 0;
  options.fold = false;
  const Progress progress = std::exchange(options.progress, {});
  Sketch sketch(options);
  Meter meter(progress, "hashing", bits.size());
  std::vector<SketchElement> ones;
  for (std::size_t start = 0; start < bits.size(); ones.clear()) {
    const std::size_t end = std::min(bits.size(), start + 8192);
    for (std::uint64_t place = 8 * start; place < 8 * end; ++place) {
      if ((std::to_integer<unsigned>(bits[place / 8]) >> place % 8 & 1) != 0) {
        ones.push_back({place});
      }
    }
    sketch.add(ones);
    meter.advance(end - std::exchange(start, end));
  }
  return sketch;
}

bool hamming_distance_reached(const Sketch& first, const Sketch& second) {
  const auto places = difference(first, second);
  return !places || places->size() >= first.options().capacity;
}

}  // namespace bitprobe
