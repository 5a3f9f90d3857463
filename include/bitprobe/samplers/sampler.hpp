#pragma once

#include <bitprobe/base/uint128.hpp>
#include <bitprobe/hash/coins.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// No sampler or hitter takes more samples than this.
inline constexpr std::uint64_t max_samples = std::uint64_t{1} << 32;

/// A recipe that turns random bits into a list of points, which are numbers below 2^point_bits.
struct SampleSpace {
  /// Receives each point in turn, and returns false to stop early.
  using Visit = std::function<bool(Uint128 point)>;

  unsigned point_bits = 0;
  std::uint64_t samples = 0;
  std::uint64_t random_bits = 0;
  std::function<void(const Coins& coins, const Visit& visit)> generate;
};

/// The samplers of Goldreich, appendix D.3.2, for n-bit points, accuracy e and confidence 1 - d.
enum class SamplerKind {
  naive,               ///< ln(2/d) / 2e^2 independent points, n bits each.
  pairwise,            ///< 1 / 4de^2 pairwise independent points, from 2n bits.
  expander_neighbour,  ///< A vertex's neighbours, from n bits. Only coarse parameters fit.
  median_of_averages,  ///< O(log 1/d) pairwise samplers of 2.5 / e^2 points, on an expander walk.
};

/// "naive", "pairwise", "expander-neighbour" or "median-of-averages".
[[nodiscard]] std::string_view sampler_name(SamplerKind kind);
/// Throws Error, with the list of names, if `name` is not one.
[[nodiscard]] SamplerKind parse_sampler(std::string_view name);

/// Estimates the mean of any function from points to [0, 1]: with probability at least
/// confidence() over the coins, the estimate is within accuracy() of it.
///
/// Where a construction would take as many samples as there are points, the sampler visits each
/// point once instead. It then is exact and uses no random bits.
class Sampler {
 public:
  /// Throws Error unless `point_bits` is 1 to 128, accuracy and confidence are in (0, 1), and
  /// max_samples suffice.
  Sampler(SamplerKind kind, unsigned point_bits, double accuracy, double confidence);

  /// The averaging sampler over `space`, whose promise the caller vouches for.
  Sampler(SampleSpace space, double accuracy, double confidence);

  [[nodiscard]] double accuracy() const noexcept { return accuracy_; }
  [[nodiscard]] double confidence() const noexcept { return confidence_; }
  [[nodiscard]] std::uint64_t samples() const noexcept { return space_.samples; }
  [[nodiscard]] std::uint64_t random_bits() const noexcept { return space_.random_bits; }
  /// The estimate is the median of this many averages. An averaging sampler has one.
  [[nodiscard]] std::uint64_t groups() const noexcept { return groups_; }
  [[nodiscard]] const SampleSpace& space() const noexcept { return space_; }

  /// Throws Error if `function` leaves [0, 1].
  [[nodiscard]] double estimate(const std::function<double(Uint128)>& function,
                                const Coins& coins) const;

 private:
  SampleSpace space_;
  std::uint64_t groups_ = 1;
  double accuracy_;
  double confidence_;
};

/// The hitters of Goldreich, appendix D.3.3, for n-bit points, density e and confidence 1 - d.
enum class HitterKind {
  naive,     ///< About ln(1/d) / e independent points, n bits each.
  pairwise,  ///< (1 - e) / de pairwise independent points, from 2n bits.
  walk,      ///< O(log 1/d) pairwise hitters of 1 / e points, on an expander walk.
};

/// Finds a point of any set that holds at least a share density() of all points, with probability
/// at least confidence() over the coins. Like a Sampler, it lists a small universe whole.
class Hitter {
 public:
  /// Throws Error as Sampler's constructor does.
  Hitter(HitterKind kind, unsigned point_bits, double density, double confidence);

  /// The hitter over `space`, whose promise the caller vouches for.
  Hitter(SampleSpace space, double density, double confidence);

  [[nodiscard]] double density() const noexcept { return density_; }
  [[nodiscard]] double confidence() const noexcept { return confidence_; }
  /// What a search uses when it finds nothing.
  [[nodiscard]] std::uint64_t samples() const noexcept { return space_.samples; }
  [[nodiscard]] std::uint64_t random_bits() const noexcept { return space_.random_bits; }
  [[nodiscard]] const SampleSpace& space() const noexcept { return space_; }

  /// The first sample that is in the set.
  [[nodiscard]] std::optional<Uint128> find(const std::function<bool(Uint128)>& in_set,
                                            const Coins& coins) const;

 private:
  SampleSpace space_;
  double density_;
  double confidence_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
