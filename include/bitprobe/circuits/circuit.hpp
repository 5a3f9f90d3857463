#pragma once

#include <bitprobe/circuits/stages.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// The shape of the whole hash (Chen, Li and Yang, 2022, Construction 5): sparse stages, each
/// feeding the next, and then a SmallBiasStage.
struct CircuitPlan {
  static constexpr std::uint64_t max_input_bits = std::uint64_t{1} << 30;

  std::uint64_t input_bits = 0;
  std::vector<StagePlan> stages;
  unsigned output_bits = 0;

  /// The inputs of the last stage.
  [[nodiscard]] std::uint64_t dense_bits() const {
    return stages.empty() ? input_bits : stages.back().output_bits();
  }
  /// The most wires that any seed gives. About half of the last stage's are there.
  [[nodiscard]] std::uint64_t wires() const;
  /// Proved for uniformly random choices: two different inputs, chosen without sight of them,
  /// collide with at most this probability. It is the sum of the stages' errors.
  [[nodiscard]] double error() const;
};

/// Of the chains that it searches, the one with the fewest wires() whose error() is at most
/// `error`, or nothing if none is. A plan made by hand may do better. The chains have one or more
/// stages, and each stage:
/// - keeps at most 3/4 of its bits, on a graph with q >= 3 and with k = 2 or odd k up to 19;
/// - has a permutation_error of error / 1024;
/// - has the fewest samples whose sampler_error() is at most the larger of its detector_error() and
///   error / 32, or any smaller number if input_bits is at most 2^16.
/// Throws Error unless 1 <= input_bits <= max_input_bits and 0 < error < 1.
[[nodiscard]] std::optional<CircuitPlan> find_circuit_plan(std::uint64_t input_bits, double error);

/// The same, but where it finds no plan it throws Error with the nearest values that have one.
[[nodiscard]] CircuitPlan plan_circuit(std::uint64_t input_bits, double error);

/// One hash of a plan, as a circuit of XOR gates that is never built: each question about it costs
/// time polylogarithmic in its size (Definition 3.16). Nodes are numbered in topological order: the
/// inputs, the constant 0, and then each stage's gates.
class SparseCircuit {
 public:
  enum class NodeType { input, zero, xor_gate };

  /// Every random choice comes from ChaCha20, keyed by `seed` and by `secret`, so the plan's
  /// error() holds only as far as ChaCha20 passes for random. An error below input_bits 2^-64 needs
  /// a random secret, which this constructor leaves to the caller. Throws Error if the plan's
  /// stages do not fit together.
  SparseCircuit(CircuitPlan plan, std::uint64_t seed, std::string_view secret = {});

  [[nodiscard]] const CircuitPlan& plan() const noexcept { return plan_; }
  [[nodiscard]] const std::vector<SparseStage>& stages() const noexcept { return stages_; }
  [[nodiscard]] const SmallBiasStage& last_stage() const noexcept { return last_stage_; }

  /// SIZE: the number of nodes.
  [[nodiscard]] std::uint64_t size() const noexcept { return starts_.back() + plan_.output_bits; }

  /// TYPE. This and the next two throw Error for a node or an output that does not exist.
  [[nodiscard]] NodeType type(std::uint64_t node) const;

  /// EDGE: the node on wire `index` of a gate, or nothing past its last wire. An edge with no input
  /// and a zero of a row lead to the constant, and do not count as wires.
  [[nodiscard]] std::optional<std::uint64_t> edge(std::uint64_t node, std::uint64_t index) const;

  /// OUT: the node of a bit of the hash.
  [[nodiscard]] std::uint64_t out(unsigned bit) const;

 private:
  CircuitPlan plan_;
  SmallBiasStage last_stage_;
  std::vector<SparseStage> stages_;
  /// The first node of the inputs, of each sparse stage, and of the last stage.
  std::vector<std::uint64_t> starts_;
};

/// What write_bristol wrote.
struct BristolCounts {
  std::uint64_t gates = 0;  ///< Two-input XOR gates, as in the file's first line.
  std::uint64_t wires = 0;  ///< Inputs plus gates, which is what that line calls wires.
  std::uint64_t depth = 0;  ///< Gates on the longest path.
  /// Wires as the paper counts them: the inputs of the SparseCircuit's wide gates.
  std::uint64_t fan_in = 0;
};

/// Passes `write` the circuit in Bristol Fashion, piece by piece, with XOR gates only. The first
/// wires are the input and the last are the hash, lowest bit first. Throws Error above 2^26 inputs.
BristolCounts write_bristol(const SparseCircuit& circuit,
                            const std::function<void(std::string_view)>& write);

}  // namespace bitprobe
#pragma GCC visibility pop
