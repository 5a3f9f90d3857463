#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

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

/// A layout's own parameters, by name.
using Details = std::map<std::string, std::variant<std::uint64_t, double, std::string>>;

/// How a table may be wrong.
struct Promise {
  Guarantee guarantee = Guarantee::exact;
  /// The most that one probe errs on any key, or a filter's false-positive rate.
  double error = 0;
  /// Members are always answered rightly.
  bool one_sided = true;
  /// How many equally likely places a key has, or 0 if this is not a one-bit table.
  std::uint64_t degree = 0;
  std::optional<double> failure_log2;
  /// What one probe reads, where there is a degree: 1, or 8 for a byte.
  unsigned probe_bits = 1;
};

}  // namespace bitprobe
#pragma GCC visibility pop
