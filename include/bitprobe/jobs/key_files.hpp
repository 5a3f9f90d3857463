#pragma once

#include <bitprobe/keys/reader.hpp>
#include <bitprobe/sets/set.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Builds a table of the keys in the files at `paths`, and puts it at `output` in one step.
/// Keys are folded if either set of options says so.
Info build_from_files(std::span<const std::string> paths, const ReadOptions& reading,
                      const BuildOptions& options, const std::string& output);

/// What verify_against() counted. An error is the share of a key's probes that are wrong.
struct Verification {
  /// Distinct keys, or merged ranges.
  std::uint64_t keys = 0;
  /// For one-bit tables.
  std::optional<double> worst_member_error;
  /// For certified tables, over every other key of the universe.
  std::optional<double> worst_non_member_error;
  /// That figure is a bound from the certificate, and no key may reach it.
  bool non_member_error_is_bound = false;
};

/// Checks that `table` holds exactly the keys in the files, and repeats its certificate if it has
/// one. The key type and folding are the table's. Throws Error (mismatch) on the first difference.
/// Of a filter or a probabilistic table it can only check that each key is found, and that they are
/// as many as it was built from.
Verification verify_against(const Set& table, std::span<const std::string> paths,
                            ReadOptions reading = {}, unsigned threads = 0);

}  // namespace bitprobe
#pragma GCC visibility pop
