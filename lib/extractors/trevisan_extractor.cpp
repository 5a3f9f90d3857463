// Why the parameters suffice, for m output bits, error e and gamma = e / m. Suppose that a test
// tells the output from uniform with advantage over e. A hybrid argument gives an output bit i, and
// values of the seed bits outside set i, such that a source drawn from the distribution has, with
// probability over gamma, a codeword whose correlation with some word is at least gamma. That word
// is fixed by the truth tables of the earlier bits, which take overlap (m - 1) bits. If any two
// codewords have correlation at most gamma^2 / 2, Johnson's bound leaves 2 / gamma^2 codewords for
// each word. So the min-entropy is below overlap (m - 1) + 3 log2(1 / gamma) + 1.

#include <bitprobe/extractors/trevisan.hpp>

#include <bitprobe/codes/hadamard.hpp>

#include <algorithm>
#include <array>

#include "base/elementary.hpp"
#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"
#include "codes/symbols.hpp"

namespace bitprobe {
namespace {

/// log2(1 / gamma).
double precision_bits(std::size_t output_bits, double error) {
  return elementary::log2(static_cast<double>(output_bits)) - elementary::log2(error);
}

/// f(point), as Horner's rule over chunks, each of which is a dot product with the low powers.
std::uint64_t evaluate(const BinaryField& field, std::span<const std::uint64_t> f,
                       std::uint64_t point) {
  constexpr std::size_t chunk = 128;
  std::array<std::uint64_t, chunk> powers{1};
  std::uint64_t step = point;
  for (std::size_t known = 1; known < std::min(chunk, f.size()); known *= 2) {
    field.add_scaled(std::span(powers).subspan(known, known), step, powers);
    step = field.multiply(step, step);
  }
  std::uint64_t value = 0;
  for (std::size_t i = (f.size() + chunk - 1) / chunk; i-- > 0;) {
    value = field.multiply(value, step) ^ field.dot(f.subspan(i * chunk), powers);
  }
  return value;
}

}  // namespace

struct TrevisanExtractor::Plan {
  Plan(std::size_t source_bits, double min_entropy, double error, std::size_t outputs)
      : output_bits(outputs) {
    if (!(min_entropy <= static_cast<double>(source_bits))) {
      fail(ErrorCode::invalid_argument, "a source of ", source_bits,
           " bits cannot have a min-entropy of ", min_entropy);
    }
    const std::size_t most = max_output_bits(min_entropy, error);
    if (outputs < 1 || outputs > most) {
      fail(ErrorCode::invalid_argument, "a min-entropy of ", min_entropy, " at error ", error,
           " gives at most ", most, " bits, and at least 1 must be asked for, not ", outputs);
    }
    const double precision = precision_bits(outputs, error);
    overlap = (min_entropy - 3 * precision - 1) / std::max(1.0, static_cast<double>(outputs - 1));
    overlap = std::max(overlap, 2.0);  // Matters only for one bit, whose set overlaps nothing.

    // Two sources' polynomials meet at a share of at most (symbols - 1) / 2^bits of the points, and
    // their codewords' correlation is that share to the power of the number of points read.
    const auto suffices = [&] {
      const std::size_t meetings = (source_bits - 1) / symbol_bits;
      return meetings == 0 ||
             static_cast<double>(points) *
                     (symbol_bits - elementary::log2(static_cast<double>(meetings))) >=
                 2 * precision + 1;
    };
    while (!suffices()) {
      if (++symbol_bits <= 64) continue;
      symbol_bits = 1;
      ++points;
    }
  }

  std::size_t output_bits;
  double overlap = 0;
  unsigned symbol_bits = 1;
  std::size_t points = 1;
};

TrevisanExtractor::TrevisanExtractor(std::size_t source_bits, double min_entropy, double error,
                                     std::size_t output_bits)
    : TrevisanExtractor(source_bits, Plan(source_bits, min_entropy, error, output_bits)) {}

TrevisanExtractor::TrevisanExtractor(std::size_t source_bits, const Plan& plan)
    : source_bits_(source_bits),
      field_(plan.symbol_bits),
      design_(WeakDesign::polynomial(plan.output_bits, 2 * plan.points * plan.symbol_bits,
                                     plan.overlap)) {}

std::size_t TrevisanExtractor::max_output_bits(double min_entropy, double error) {
  require_fraction("the error", error);
  // A binary search, among the counts that a double holds exactly.
  std::size_t most = 0;
  for (std::size_t step = std::size_t{1} << 52; step != 0; step /= 2) {
    const std::size_t bits = most + step;
    if (2 * static_cast<double>(bits - 1) + 3 * precision_bits(bits, error) + 1 <= min_entropy) {
      most = bits;
    }
  }
  return most;
}

boost::dynamic_bitset<> TrevisanExtractor::extract(const boost::dynamic_bitset<>& source,
                                                   const boost::dynamic_bitset<>& seed,
                                                   unsigned threads) const {
  if (source.size() != source_bits_ || seed.size() != seed_bits()) {
    fail(ErrorCode::invalid_argument, "this extractor takes a source of ", source_bits_,
         " bits and a seed of ", seed_bits(), ", not ", source.size(), " and ", seed.size());
  }
  const unsigned width = field_.bits();
  const std::vector<std::uint64_t> symbols = split_symbols(source, width);
  const auto element = [&](std::span<const std::uint32_t> members) {
    std::uint64_t value = 0;
    for (unsigned i = 0; i < width; ++i) value |= std::uint64_t{seed[members[i]]} << i;
    return value;
  };
  std::vector<std::uint64_t> words((output_bits() + 63) / 64);
  parallel_for(words.size(), threads, [&](std::size_t word, unsigned) {
    std::uint64_t bits = 0;
    for (std::size_t i = 64 * word; i < std::min(output_bits(), 64 * (word + 1)); ++i) {
      for (auto rest = design_.set(i); !rest.empty(); rest = rest.subspan(std::size_t{2} * width)) {
        const std::uint64_t value = evaluate(field_, symbols, element(rest));
        bits ^= std::uint64_t{HadamardCode::bit(value, element(rest.subspan(width)))} << i % 64;
      }
    }
    words[word] = bits;
  });
  boost::dynamic_bitset<> output(words.begin(), words.end());
  output.resize(output_bits());
  return output;
}

}  // namespace bitprobe
