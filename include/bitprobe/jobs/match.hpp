#pragma once

#include <bitprobe/sets/set.hpp>

#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

struct MatchOptions {
  /// A name also matches if what follows any of its dots is a member.
  bool subdomains = false;
  /// Those of Set::query_many(). With 0 probes, answers are those of Set::contains_many().
  std::uint64_t probes = 0;
};

/// Says which of a reader's lines match a table, as the command `query` does.
class LineMatcher {
 public:
  /// Throws Error if `subdomains` is asked of a table of numbers.
  explicit LineMatcher(const Set& table, MatchOptions options = {});

  /// For each record, 1 if any key of its line matches, or else 0. The coins of any probes follow
  /// from `seed`. The answers are valid until the next call.
  [[nodiscard]] std::span<const std::uint8_t> match(std::span<const KeyRecord> records,
                                                    std::uint64_t seed = 0);

 private:
  void ask(std::span<const KeyRecord> records, std::uint64_t seed,
           std::vector<std::uint8_t>& answers) const;
  void add_parents(std::span<const KeyRecord> records, std::uint64_t seed);

  Set table_;
  MatchOptions options_;
  std::vector<std::uint8_t> answers_;
  /// The parents, which of the records each belongs to, and their answers.
  std::vector<KeyRecord> parents_;
  std::vector<std::size_t> children_;
  std::vector<std::uint8_t> parent_answers_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
