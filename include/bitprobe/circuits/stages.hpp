#pragma once

#include <bitprobe/base/random.hpp>
#include <bitprobe/base/uint128.hpp>
#include <bitprobe/circuits/girth_graph.hpp>
#include <bitprobe/circuits/swap_or_not.hpp>
#include <bitprobe/expanders/margulis.hpp>

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The shape of a SparseStage. The members throw Error if the graph has more than 2^31 edges.
struct StagePlan {
  std::uint32_t input_bits = 0;
  unsigned dimension = 0;    ///< k of the graph D(k, q).
  std::uint32_t degree = 0;  ///< q.
  std::uint32_t samples = 0;
  double permutation_error = 0;

  /// The fewest copies of the graph that have an edge for every input.
  [[nodiscard]] std::uint32_t copies() const;
  [[nodiscard]] std::uint32_t edges() const;
  [[nodiscard]] std::uint32_t vertices() const { return edges() / degree * 2; }
  [[nodiscard]] std::uint64_t output_bits() const { return std::uint64_t{vertices()} + samples; }
  [[nodiscard]] std::uint64_t wires() const { return 2 * std::uint64_t{input_bits} + samples; }

  /// Bounds the chance that an input with ones in at most half its places has even parity at every
  /// vertex (Chen, Li and Yang, 2022, Lemma 3.3). Fewer ones than the girth never do.
  [[nodiscard]] double detector_error() const;
  /// Bounds the chance that the samples miss all the ones of a heavier input (Lemma 3.1).
  [[nodiscard]] double sampler_error() const;
  /// Bounds the chance that two different inputs collide: the larger of the two.
  [[nodiscard]] double error() const;
};

/// A linear hash of two wires for each input (Chen, Li and Yang, 2022, Constructions 1 to 3).
///
/// A permutation lays the inputs on the edges of copies of a GirthGraph. The first outputs are the
/// 1-detector: the parity at each vertex. The others are one sampled input from each of `samples`
/// equal blocks. Only the seeds are stored.
class SparseStage {
 public:
  /// Throws Error unless there are at least 2 inputs, and no more samples than inputs.
  SparseStage(const StagePlan& plan, Random& random);

  [[nodiscard]] const StagePlan& plan() const noexcept { return plan_; }
  [[nodiscard]] std::span<const std::uint32_t> sampled_inputs() const noexcept { return sampled_; }

  /// The degree for a vertex, and 1 for a sample. Throws Error if there is no such output.
  [[nodiscard]] std::uint32_t fan_in(std::uint64_t output) const;

  /// The input on wire `index` of an output, or nothing for an edge that holds no input.
  [[nodiscard]] std::optional<std::uint32_t> source(std::uint64_t output,
                                                    std::uint32_t index) const;

  /// The two or three outputs that an input feeds.
  [[nodiscard]] std::vector<std::uint32_t> targets(std::uint32_t input) const;

  /// The two vertices of every input, far faster than targets() one at a time.
  [[nodiscard]] std::vector<std::array<std::uint32_t, 2>> vertex_pairs() const;

 private:
  [[nodiscard]] std::array<std::uint32_t, 2> ends(std::uint32_t edge) const;

  StagePlan plan_;
  GirthGraph graph_;
  SwapOrNot permutation_;
  std::vector<std::uint32_t> sampled_;
};

/// The dense last stage (Construction 4): each output is the parity of a row of a small-bias set,
/// and the rows are the vertices of an expander walk. Vertex (u, w), a pair of elements of
/// GF(2^32), has as bit j the parity of u^j AND w.
class SmallBiasStage {
 public:
  static constexpr unsigned max_output_bits = 128;

  /// Rows lie `moves` moves apart. Throws Error unless there are inputs and 1 to 128 outputs.
  SmallBiasStage(std::uint32_t input_bits, unsigned output_bits, const Coins& coins,
                 unsigned moves = 24);

  /// Bounds the chance that two different inputs collide: about 0.526^output_bits at 24 moves.
  [[nodiscard]] static double error(std::uint32_t input_bits, unsigned output_bits,
                                    unsigned moves = 24);

  /// Whether an input feeds an output. Throws Error if either is out of range.
  [[nodiscard]] bool feeds(std::uint32_t input, unsigned output) const;

  /// For each input, the outputs that it feeds, as bits.
  [[nodiscard]] std::vector<Uint128> columns() const;

 private:
  std::uint32_t input_bits_;
  BinaryField field_{32};
  std::vector<MargulisGraph::Vertex> rows_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
