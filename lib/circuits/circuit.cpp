#include <bitprobe/circuits/circuit.hpp>

#include <algorithm>
#include <utility>

#include "base/fail.hpp"
#include "base/require.hpp"

namespace bitprobe {
namespace {

CircuitPlan checked(CircuitPlan plan) {
  std::uint64_t bits =
      require_range("the input's length in bits", plan.input_bits, 1, CircuitPlan::max_input_bits);
  for (const StagePlan& stage : plan.stages) {
    require_length("a stage's input", stage.input_bits, bits);
    bits = require_range("a stage's outputs", stage.output_bits(), 1, CircuitPlan::max_input_bits);
  }
  return plan;
}

}  // namespace

SparseCircuit::SparseCircuit(CircuitPlan plan, std::uint64_t seed, std::string_view secret)
    : plan_(checked(std::move(plan))),
      last_stage_(static_cast<std::uint32_t>(plan_.dense_bits()), plan_.output_bits,
                  seeded_coins(seed, concat("circuit rows:", secret))),
      starts_{0, plan_.input_bits + 1} {
  Random random(seed, concat("circuit stages:", secret));
  for (const StagePlan& stage : plan_.stages) {
    stages_.emplace_back(stage, random);
    starts_.push_back(starts_.back() + stage.output_bits());
  }
}

SparseCircuit::NodeType SparseCircuit::type(std::uint64_t node) const {
  require_range("the node", node, 0, size() - 1);
  if (node < plan_.input_bits) return NodeType::input;
  return node == plan_.input_bits ? NodeType::zero : NodeType::xor_gate;
}

std::optional<std::uint64_t> SparseCircuit::edge(std::uint64_t node, std::uint64_t index) const {
  if (type(node) != NodeType::xor_gate) return std::nullopt;
  const auto after = std::upper_bound(starts_.begin(), starts_.end(), node);
  const auto stage = static_cast<std::size_t>(after - starts_.begin()) - 2;
  const std::uint64_t gate = node - starts_[stage + 1];
  const bool last = stage == stages_.size();
  if (index >= (last ? plan_.dense_bits() : stages_[stage].fan_in(gate))) return std::nullopt;
  const auto wire = static_cast<std::uint32_t>(index);
  const std::uint64_t zero = plan_.input_bits;
  if (last)
    return last_stage_.feeds(wire, static_cast<unsigned>(gate)) ? starts_[stage] + wire : zero;
  const auto source = stages_[stage].source(gate, wire);
  return source ? starts_[stage] + *source : zero;
}

std::uint64_t SparseCircuit::out(unsigned bit) const {
  return starts_.back() + require_range("the bit of the hash", bit, 0, plan_.output_bits - 1);
}

}  // namespace bitprobe
