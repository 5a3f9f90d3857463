#pragma once

#include <bitprobe/sets/options.hpp>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// What a table's promise rests on. The values are stored in files.
enum class Guarantee : std::uint8_t {
  exact,          ///< No wrong answers.
  proved,         ///< The error bound holds for every key, by a theorem.
  certified,      ///< It holds for every key, and the builder checked that.
  probabilistic,  ///< It holds for all keys at once, except with probability 2^failure_log2.
  average,        ///< It holds on average over keys; some keys are always answered wrongly.
};

[[nodiscard]] std::string_view guarantee_name(Guarantee guarantee) noexcept;

/// A kind's own parameters, by name.
using Details = std::map<std::string, std::variant<std::uint64_t, double, std::string>>;

/// How a table may be wrong.
struct Promise {
  Guarantee guarantee = Guarantee::exact;
  /// The most that one probe errs on any key, or a filter's false-positive rate.
  double error = 0;
  /// Members are always answered rightly.
  bool one_sided = true;
  /// How many equally likely bits a key has (D), or 0 if this is not a one-bit table.
  std::uint64_t degree = 0;
  std::optional<double> failure_log2;
};

/// What a plan and a finished table have in common.
struct Description : Promise {
  Kind kind = Kind::exact;
  KeyType key_type = KeyType::text;
  std::uint64_t keys = 0;
  /// 0 for text.
  unsigned universe_bits = 0;
  /// Of the whole file, or 0 for an empty set.
  double bits_per_key = 0;
  /// log2 C(N, K) / K, which no exact table can beat. Empty for text, ranges and an empty set.
  std::optional<double> entropy_bits_per_key;
  /// The entry "layout" names the kind's way of storing these keys.
  Details details;
};

/// The fields of `bitprobe info --json`.
struct Info : Description {
  unsigned format_version = 0;
  std::uint64_t file_bytes = 0;
  std::uint64_t header_bytes = 0;
  std::uint64_t seed = 0;
  bool fold = false;
  /// The keys are merged ranges of addresses.
  bool ranges = false;
};

/// The table that a build is expected to give.
struct Plan : Description {
  /// For an exact kind on text, this leaves out the keys' own bytes.
  double file_bytes = 0;
  /// The bytes of each layout that was considered and not chosen.
  std::map<std::string, double> alternatives;
};

/// Plans a table for `keys` distinct keys without building it. Where `universe_bits` is 0, integers
/// are taken to have 64 bits, addresses 32 and hex keys 128. Throws Error as the build would.
[[nodiscard]] Plan plan(KeyType type, std::uint64_t keys, const BuildOptions& options = {});

/// The fewest probes, drawn without replacement, whose vote errs on every key with probability
/// below `error`. An `error` of 0 asks for certainty. Throws Error unless it is a one-bit promise.
[[nodiscard]] std::uint64_t probes_needed(const Promise& promise, double error);

}  // namespace bitprobe
#pragma GCC visibility pop
