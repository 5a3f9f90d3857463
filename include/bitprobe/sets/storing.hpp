#pragma once

#include <bitprobe/extractors/condenser.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Lists every key with at least `threshold` of its cells in `cells`, or throws. It may list more,
/// in any order. The table's guarantee rests on its missing none.
using Decoder = std::function<std::vector<Uint128>(const CellSet& cells, std::uint64_t threshold)>;

/// The condenser's own decoder.
[[nodiscard]] Decoder list_decoder(std::shared_ptr<const Condenser> graph,
                                   const DecodeLimits& limits = {});

/// Counts the cells of every key of the universe, so it suits any graph on few enough keys.
[[nodiscard]] Decoder scan_decoder(std::shared_ptr<const Condenser> graph,
                                   const DecodeLimits& limits = {});

struct StoreOptions {
  /// In (0, 1/2]. No key may be wrong on a larger share of its cells.
  double error = 0.25;
  /// No member may be wrong at all, so there is nothing to repair with. An error of 1/2 implies it.
  bool one_sided = false;
  /// Where the alternation stalls, local search may take this many steps for each member.
  std::uint64_t search_steps = 200;
  std::uint64_t seed = 0;
  /// Rows beyond the graph's that say no for every key. They count against a member's error, and
  /// let a non-member have more of its cells set.
  std::uint64_t zero_rows = 0;
  /// Sweeps of belief propagation, which take the place of the alternation. A few dozen let the
  /// search finish on a graph that is some percent smaller.
  unsigned sweeps = 0;
};

/// How the repair went.
struct StoreReport {
  /// Who was still wrong after a round of the alternation.
  struct Round {
    std::uint64_t members = 0;
    std::uint64_t intruders = 0;
    friend bool operator==(const Round&, const Round&) = default;
  };

  /// Non-members with too many cells set once every member's were.
  std::uint64_t intruders = 0;
  std::vector<Round> rounds;
  std::uint64_t search_steps = 0;
};

/// A certified one-bit table on any graph: the storing step of Buhrman, Miltersen, Radhakrishnan
/// and Venkatesh (2002).
///
/// It sets every member's cells and asks the decoder for the intruders. It then alternates between
/// clearing the intruders' cells and setting those of the members that this starved. Only members'
/// cells are ever set, so that one list names every non-member that can be wrong. Where the
/// alternation stalls, a weighted local search goes on from its result.
class StoredSet {
 public:
  /// Throws Error (build_failed) if the repair stalls, so no table is ever uncertified.
  StoredSet(std::shared_ptr<const Condenser> graph, std::span<const Uint128> members,
            const Decoder& decoder, const StoreOptions& options = {});

  /// Reads one cell, in the row `coins` modulo the degree and the zero rows.
  [[nodiscard]] bool query(Uint128 key, std::uint64_t coins) const;
  /// Reads them all, and is never wrong.
  [[nodiscard]] bool contains(Uint128 key) const;

  [[nodiscard]] const CellSet& cells() const noexcept { return cells_; }
  [[nodiscard]] const StoreReport& report() const noexcept { return report_; }

 private:
  std::shared_ptr<const Condenser> graph_;
  CellSet cells_;
  std::uint64_t tolerance_ = 0;
  std::uint64_t zero_rows_ = 0;
  StoreReport report_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
