#pragma once

#include <bitprobe/sketch/sketch.hpp>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "sketch/column.hpp"

namespace bitprobe {

struct SignedElement {
  SketchElement element;
  bool negative;

  friend auto operator<=>(const SignedElement&, const SignedElement&) = default;
};

/// One scheme's state: sums of columns, which make it robust, and sums of keys, which let it be
/// decoded without a scan of the universe.
class Sketch::Encoding {
 public:
  Encoding& operator=(const Encoding&) = delete;
  virtual ~Encoding() = default;

  [[nodiscard]] virtual std::unique_ptr<Encoding> clone() const = 0;

  virtual void add(std::span<const SketchElement> elements, bool negate, unsigned threads) = 0;

  /// `other` has the same scheme and shape.
  virtual void combine(const Encoding& other, bool negate) = 0;

  /// At most `capacity` elements whose signed columns give lanes(), in any order; or nothing.
  /// `size` is the sum of the signs of all that was added.
  [[nodiscard]] virtual std::optional<std::vector<SignedElement>> decode(
      std::int64_t size) const = 0;

  [[nodiscard]] virtual std::vector<std::byte> stored_sums() const = 0;
  /// `bytes` has the size of stored_sums(). Throws Error (damaged).
  virtual void load_sums(ByteView bytes) = 0;

  [[nodiscard]] std::span<Lane> lanes() { return lanes_; }
  [[nodiscard]] std::span<const Lane> lanes() const { return lanes_; }

 protected:
  explicit Encoding(std::size_t columns) : lanes_(columns * column_lanes) {}
  Encoding(const Encoding&) = default;

 private:
  std::vector<Lane> lanes_;
};

/// An element of the field of 2^64 + 13 elements takes this much in a file.
inline constexpr std::size_t power_sum_bytes = 9;

/// The rows of `capacity` sums that the compact scheme keeps for keys of `key_words` words.
[[nodiscard]] constexpr std::size_t power_sum_rows(unsigned key_words) {
  return key_words == 1 ? 1 : key_words + 1;
}

[[nodiscard]] std::unique_ptr<Sketch::Encoding> make_compact(std::size_t capacity,
                                                             unsigned key_words, Matrix matrix);

[[nodiscard]] std::unique_ptr<Sketch::Encoding> make_lattice(std::size_t capacity,
                                                             unsigned key_words, std::size_t rows,
                                                             Matrix matrix);

/// The fewest rows of 2 `capacity` cells for which, except with probability 2^-128, every set of at
/// most `capacity` keys in the universe has a key that is alone in some cell.
[[nodiscard]] std::uint64_t lattice_rows(std::size_t capacity, unsigned universe_bits);

}  // namespace bitprobe
