#pragma once

#include <bitprobe/base/progress.hpp>
#include <bitprobe/keys/key.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The values are stored in files.
enum class SketchScheme : std::uint8_t {
  /// Power sums and one lattice checksum: 9 bytes per unit of capacity for 64-bit keys, and 2 KiB.
  compact,
  /// The encoding of Fleischhacker, Larsen and Simkin (2022): about 200 KB per unit of capacity.
  lattice,
};

[[nodiscard]] std::string_view scheme_name(SketchScheme scheme) noexcept;

/// The inverse of scheme_name(). Throws Error, listing the names, for any other text.
[[nodiscard]] SketchScheme parse_scheme(std::string_view name);

/// Two sketches can be combined if they agree on everything down to `seed`.
struct SketchOptions {
  /// The most differences that can be listed (t), from 1 to 100,000.
  std::uint64_t capacity = 100;
  SketchScheme scheme = SketchScheme::compact;
  KeyType key_type = KeyType::integer;
  /// Keys are below 2^universe_bits, at most 2^256. 0 means 64 for integers, 128 for addresses and
  /// 256 for hex keys and text.
  unsigned universe_bits = 0;
  /// Text keys go through fold_text().
  bool fold = false;
  /// May be public, but must not be chosen by someone who also chooses keys.
  std::uint64_t seed = 0;
  /// 0 means one per core.
  unsigned threads = 0;
  std::uint64_t max_size = std::uint64_t{16} << 30;
  Progress progress;
};

struct SketchPlan {
  unsigned universe_bits = 0;
  /// The 64-bit words that a key takes.
  unsigned key_words = 0;
  /// Of the lattice scheme (k), and 0 for the compact one.
  std::uint64_t rows = 0;
  std::uint64_t file_bytes = 0;
};

/// Throws Error if an option is out of range, or the sketch would pass `max_size`.
[[nodiscard]] SketchPlan plan_sketch(const SketchOptions& options);

/// A key's number, or a text's fingerprint, with the least significant word first.
using SketchElement = std::array<std::uint64_t, 4>;

struct Difference {
  /// `first` is the sketch that was subtracted from.
  enum class Side : std::uint8_t { first, second };

  /// For text, the fingerprint as a hex key.
  Key key;
  Side side;

  friend bool operator==(const Difference&, const Difference&) = default;
};

/// A linear summary of a set, from which its difference with another set can be listed. A list is
/// right even if the keys were chosen to mislead, under the assumption in docs/sketches.md.
///
/// A sketch does not know its keys, so the caller must add each at most once, remove only those
/// that were added, and merge only disjoint sets.
class Sketch {
 public:
  /// Of the empty set. Throws Error as plan_sketch() does.
  explicit Sketch(const SketchOptions& options);
  Sketch(const Sketch& other);
  Sketch(Sketch&&) noexcept;
  Sketch& operator=(Sketch other) noexcept;
  ~Sketch();

  /// Throws Error unless the file is a whole sketch. "-" is standard input.
  [[nodiscard]] static Sketch open(const std::string& path);
  [[nodiscard]] static Sketch from_bytes(std::span<const std::byte> bytes);
  /// Replaces `path` in one step.
  void save(const std::string& path) const;
  [[nodiscard]] std::vector<std::byte> to_bytes() const;

  /// With `universe_bits` filled in.
  [[nodiscard]] const SketchOptions& options() const noexcept { return options_; }
  [[nodiscard]] const SketchPlan& plan() const noexcept { return plan_; }
  /// The keys added less the keys removed.
  [[nodiscard]] std::int64_t size() const noexcept { return static_cast<std::int64_t>(size_); }

  /// What stands for `key`. Throws Error if it has another type or lies outside the universe.
  [[nodiscard]] SketchElement element(const Key& key) const;
  /// What decode() gives for the text key `text`: its BLAKE2b-256 digest, after any folding.
  [[nodiscard]] Key fingerprint(std::string_view text) const;

  /// Throw Error as element() does, before anything has changed.
  void add(const Key& key);
  void remove(const Key& key);
  /// These use `threads`. If `progress` throws, the sketch is left in an unspecified state.
  void add(std::span<const Key> keys);
  void add(std::span<const std::uint64_t> numbers);
  void add(std::span<const SketchElement> elements);

  /// Both throw Error (mismatch), naming the option in which the sketches differ.
  void merge(const Sketch& other);
  void subtract(const Sketch& other);

  /// The keys that were added and not subtracted, and the reverse, sorted by key. Nothing if there
  /// are more than `capacity`, or if two of them are wide keys of a compact sketch that share a
  /// 64-bit locator. For d keys, the compact scheme takes O(d^2) time, and the lattice O(t k).
  [[nodiscard]] std::optional<std::vector<Difference>> decode() const;

  class [[gnu::visibility("hidden")]] Encoding;

 private:
  void check_universe(const SketchElement& element) const;
  void combine(const Sketch& other, bool negate);

  SketchOptions options_;
  SketchPlan plan_;
  std::uint64_t size_ = 0;
  std::unique_ptr<Encoding> encoding_;
};

/// Subtracts `second` from `first` and decodes the result.
[[nodiscard]] std::optional<std::vector<Difference>> difference(Sketch first, const Sketch& second);

/// The property-preserving hash of a bit string for the predicate "the Hamming distance is at least
/// `options.capacity`": the sketch of the places of its ones. Place i is bit i % 8 of byte i / 8,
/// and a shorter string counts as padded with zeros. The options on keys are not used.
[[nodiscard]] Sketch hamming_hash(std::span<const std::byte> bits, SketchOptions options);

/// Whether the strings behind two such hashes differ in at least `capacity` places.
[[nodiscard]] bool hamming_distance_reached(const Sketch& first, const Sketch& second);

}  // namespace bitprobe
#pragma GCC visibility pop
