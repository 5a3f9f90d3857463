#pragma once

#include <bitprobe/keys/reader.hpp>
#include <bitprobe/samplers/sampler.hpp>
#include <bitprobe/sets/set.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#pragma GCC visibility push(default)
namespace bitprobe {

/// An audit that needs more samples than this is refused, with Error (too_large).
inline constexpr std::uint64_t max_audit_samples = std::uint64_t{1} << 28;

struct AuditOptions {
  /// How far the rate may lie from the estimate. The default is a quarter of the table's stated
  /// error, kept between 2^-11 and 0.01, or 0.01 if it states none.
  std::optional<double> accuracy;
  double confidence = 0.99;
  SamplerKind sampler = SamplerKind::naive;
  /// The default is a fresh one.
  std::optional<std::uint64_t> seed;
  Progress progress;
};

/// The false-positive rate is the chance that one query accepts a uniform non-member.
struct Audit {
  double rate = 0;
  /// The true rate lies in [low, high] with probability at least AuditOptions::confidence.
  double low = 0;
  double high = 0;
  double accuracy = 0;
  std::uint64_t samples = 0;
  /// 0 if the universe was small enough to count whole, and the rate is exact.
  std::uint64_t random_bits = 0;
  std::uint64_t seed = 0;

  /// 2^universe_bits keys were sampled from.
  unsigned universe_bits = 0;
  /// False for text, which is audited on the strings of 32 lower-case hex digits, and for numbers
  /// of over 128 bits, which are audited below 2^128.
  bool whole_universe = true;

  /// A non-member that every query accepts. If a share `accuracy` of the non-members are such, one
  /// is found with probability at least the confidence.
  std::optional<Key> wrong_key;
  /// What the search for it used.
  std::uint64_t search_samples = 0;
  std::uint64_t search_random_bits = 0;
};

/// Audits a table whose members are the keys in the files. The key type and folding are the
/// table's. Throws Error (mismatch) if the table lacks one of the keys or has another number of
/// them, and (too_large) if the sampler would need more than max_audit_samples.
[[nodiscard]] Audit audit_against(const Set& table, std::span<const std::string> paths,
                                  ReadOptions reading = {}, const AuditOptions& options = {});

/// Audits any filter of the integers below 2^universe_bits, for 1 to 128 bits, of which `members`
/// are in the set. `wrong` is 0 for a member, and for another key the chance that it is accepted.
[[nodiscard]] Audit audit_filter(unsigned universe_bits, double members,
                                 const std::function<double(Uint128)>& wrong,
                                 const AuditOptions& options = {});

}  // namespace bitprobe
#pragma GCC visibility pop
