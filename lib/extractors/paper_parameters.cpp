#include <bitprobe/extractors/paper_parameters.hpp>

#include <algorithm>
#include <cmath>

#include "base/elementary.hpp"
#include "base/fail.hpp"
#include "base/require.hpp"

namespace bitprobe {
namespace {

std::uint64_t round_up(double value) { return static_cast<std::uint64_t>(std::ceil(value)); }

/// The least s for which Reed-Solomon over GF(2^s) with Hadamard has relative distance at least
/// 1/2 - 2^-slack_bits. With c symbols that distance is 1/2 - (c - 1) / 2^(s + 1).
std::uint64_t symbol_bits(unsigned key_bits, double slack_bits) {
  for (unsigned bits = 1;; ++bits) {
    const unsigned meetings = (key_bits - 1) / bits;
    if (meetings == 0 || bits + 1 - elementary::log2(meetings) >= slack_bits) return bits;
  }
}

}  // namespace

PaperParameters paper_parameters(unsigned key_bits, double keys, double error) {
  if (key_bits == 0 || !std::isfinite(keys) || keys < 1 || elementary::log2(keys) > key_bits) {
    fail(ErrorCode::invalid_argument, "a set of ", key_bits, "-bit keys holds 1 to 2^", key_bits,
         " of them, not ", keys, ", and a key has at least one bit");
  }
  require_error(error);
  // Errors are kept as log2 of their reciprocals. The paper's epsilon' is the loss over n.
  const double log_n = elementary::log2(key_bits);
  const double block_error = log_n + 2 - elementary::log2(error);
  const double trevisan_error = 4 * (block_error + log_n);

  PaperParameters result;
  result.expansion_loss = error / 4;
  result.entropy_bits = round_up(elementary::log2(keys)) + 1;
  result.stop_bits = round_up(elementary::pow(log_n + block_error, 2));
  std::uint64_t entropy = result.entropy_bits;
  while (entropy > result.stop_bits) {
    const PaperStage stage{PaperStage::Type::trevisan, entropy, 1,
                           round_up(elementary::pow(log_n + trevisan_error, 2)), entropy / 2};
    result.stages.push_back(stage);
    result.log2_size += stage.seed_bits + stage.output_bits;
    entropy -= stage.output_bits;
  }
  const std::uint64_t seed_bits = 2 * symbol_bits(key_bits, 2 * block_error);
  result.stages.push_back({PaperStage::Type::code, entropy, 9 * entropy, seed_bits, 1});
  result.literal_log2_size = result.log2_size + 9 * result.stop_bits * (seed_bits + 1);
  result.log2_size += 9 * entropy * (seed_bits + 1);
  return result;
}

}  // namespace bitprobe
