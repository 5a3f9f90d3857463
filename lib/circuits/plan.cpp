#include <bitprobe/circuits/circuit.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "base/elementary.hpp"
#include "base/fail.hpp"
#include "base/require.hpp"

namespace bitprobe {
namespace {

/// The share of the whole error that one stage's permutation takes, and the share below which its
/// samples are not pushed. A smaller share costs rounds in the first case, and wires in the second.
constexpr double permutation_share = 0x1p-10;
constexpr double sampler_share = 0x1p-5;

/// On longer inputs, trying the smaller sample counts takes up to seconds, to save a few wires.
constexpr std::uint64_t most_bits_for_fewer_samples = 1 << 16;

/// The stages on `bits` inputs that find_circuit_plan() describes, fewest outputs first.
std::vector<StagePlan> candidates(std::uint32_t bits, double error, double error_left,
                                  bool fewer_samples) {
  std::vector<StagePlan> stages;
  // An even dimension above 2 proves no more girth than the odd one below it.
  for (unsigned dimension = 2; dimension < 20; dimension += 1 + dimension % 2) {
    for (std::uint32_t degree = 3; degree <= GirthGraph::max_degree; ++degree) {
      const double points = elementary::pow(degree, dimension);
      if (2 * points > bits || bits + points * degree > 0x1p31) break;
      if (!GirthGraph::is_prime_power(degree)) continue;
      StagePlan stage{bits, dimension, degree, 0, error * permutation_share};
      if (stage.detector_error() >= error_left) continue;
      const double allowed = std::max(stage.detector_error(), error * sampler_share);
      // Fewer cannot do: the samples of such a stage miss with more than 2^-samples / 5.
      const int fewest = -std::ilogb(fewer_samples ? error_left : allowed) - 3;
      stage.samples = static_cast<std::uint32_t>(std::max(1, fewest));
      for (; 4 * stage.output_bits() <= 3 * std::uint64_t{bits}; ++stage.samples) {
        const double missed = stage.sampler_error();
        if (missed < error_left && (fewer_samples || missed <= allowed)) stages.push_back(stage);
        if (missed <= allowed) break;
      }
    }
  }
  std::sort(stages.begin(), stages.end(), [](const StagePlan& a, const StagePlan& b) {
    return std::tuple(a.output_bits(), a.dimension, a.degree) <
           std::tuple(b.output_bits(), b.dimension, b.degree);
  });
  return stages;
}

/// Depth-first search, cut off by the best plan so far and by better ways to the same length.
class Search {
 public:
  Search(std::uint64_t input_bits, double error) : error_(error) {
    chain_.input_bits = input_bits;
    if (SmallBiasStage::error(0, SmallBiasStage::max_output_bits) <= error) extend(0, 0);
  }

  [[nodiscard]] const std::optional<CircuitPlan>& best() const { return best_; }

 private:
  void extend(std::uint64_t wires, double spent) {
    const auto bits = static_cast<std::uint32_t>(chain_.dense_bits());
    // The last stage has more outputs than this, however many stages come first.
    const auto least_rows = static_cast<unsigned>(std::max(1, -std::ilogb(error_)));
    if (!chain_.stages.empty()) finish(wires, spent, least_rows);
    if (wires + 2 * std::uint64_t{bits} >= best_wires_) return;
    auto& ways = ways_[bits];
    for (const auto& [other_wires, other_spent] : ways) {
      if (other_wires <= wires && other_spent <= spent) return;
    }
    std::erase_if(ways, [&](const auto& way) { return way.first >= wires && way.second >= spent; });
    ways.emplace_back(wires, spent);
    const bool fewer_samples = chain_.input_bits <= most_bits_for_fewer_samples;
    for (const StagePlan& stage : candidates(bits, error_, error_ - spent, fewer_samples)) {
      const std::uint64_t so_far = wires + stage.wires();
      if (so_far + stage.output_bits() * std::min(least_rows, 2U) >= best_wires_) continue;
      chain_.stages.push_back(stage);
      extend(so_far, spent + stage.error());
      chain_.stages.pop_back();
    }
  }

  void finish(std::uint64_t wires, double spent, unsigned least_rows) {
    const auto bits = static_cast<std::uint32_t>(chain_.dense_bits());
    for (unsigned rows = least_rows; rows <= SmallBiasStage::max_output_bits; ++rows) {
      const std::uint64_t total = wires + std::uint64_t{bits} * rows;
      if (total >= best_wires_) return;
      if (spent + SmallBiasStage::error(bits, rows) > error_) continue;
      best_ = chain_;
      best_->output_bits = rows;
      best_wires_ = total;
    }
  }

  double error_;
  CircuitPlan chain_;
  /// For each length reached, the wires and the error of the chains that no other beats in both.
  std::map<std::uint32_t, std::vector<std::pair<std::uint64_t, double>>> ways_;
  std::optional<CircuitPlan> best_;
  std::uint64_t best_wires_ = ~std::uint64_t{0};
};

/// The least input length from `bits` up, among those with at most 4 leading bits, that has a plan.
std::optional<std::uint64_t> longer_input(std::uint64_t bits, double error) {
  for (std::uint64_t unit = 1; unit * 8 <= CircuitPlan::max_input_bits; unit *= 2) {
    for (std::uint64_t length = 8 * unit; length < 16 * unit; length += unit) {
      if (length < bits || length > CircuitPlan::max_input_bits) continue;
      if (find_circuit_plan(length, error)) return length;
    }
  }
  return std::nullopt;
}

}  // namespace

std::uint64_t CircuitPlan::wires() const {
  std::uint64_t total = dense_bits() * output_bits;
  for (const StagePlan& stage : stages) total += stage.wires();
  return total;
}

double CircuitPlan::error() const {
  double total = 0;
  for (const StagePlan& stage : stages) total += stage.error();
  return total + SmallBiasStage::error(static_cast<std::uint32_t>(dense_bits()), output_bits);
}

std::optional<CircuitPlan> find_circuit_plan(std::uint64_t input_bits, double error) {
  require_fraction("the error", error);
  require_range("the input's length in bits", input_bits, 1, CircuitPlan::max_input_bits);
  return Search(input_bits, error).best();
}

CircuitPlan plan_circuit(std::uint64_t input_bits, double error) {
  if (input_bits != 0) {
    if (auto plan = find_circuit_plan(input_bits, error)) return *plan;
  }
  std::string advice;
  if (const auto length = longer_input(input_bits, error)) {
    advice = concat("; ", *length, " bits reach it");
  }
  for (int exponent = std::max(std::ilogb(error), -120); exponent < 0 && input_bits != 0;
       ++exponent) {
    if (!find_circuit_plan(input_bits, std::ldexp(1.0, exponent))) continue;
    advice += concat("; ", input_bits, " bits reach 2^", exponent);
    break;
  }
  fail(ErrorCode::invalid_argument, "no plan was found to hash ", input_bits, " bits with error 2^",
       elementary::log2(error),
       advice.empty() ? "; try a longer input and a larger error" : advice);
}

}  // namespace bitprobe
