#include <bitprobe/circuits/circuit.hpp>

#include <algorithm>

#include "base/atomic_file.hpp"
#include "base/elementary.hpp"
#include "circuits/seed_length.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "keys/spelling.hpp"

namespace bitprobe::cli {
namespace {

/// The bytes of --secret. The error does not quote it.
std::string secret_of(const Arguments& arguments) {
  const std::optional<std::string> digits = arguments.text("--secret");
  if (!digits) return {};
  if (digits->empty() || digits->size() % 2 != 0 ||
      std::ranges::any_of(*digits, [](char c) { return hex_value(c) == 16; })) {
    fail(ErrorCode::invalid_argument, "--secret needs hex digits, two for each byte");
  }
  std::string bytes;
  for (std::size_t at = 0; at < digits->size(); at += 2) {
    bytes += static_cast<char>(hex_value((*digits)[at]) << 4 | hex_value((*digits)[at + 1]));
  }
  return bytes;
}

int run_circuit(const Arguments& arguments) {
  const std::string secret = secret_of(arguments);
  const double error = arguments.real("--error").value();
  const CircuitPlan plan = plan_circuit(arguments.number("--bits").value(), error);
  require_long_seed(plan.input_bits, error, secret);
  const SparseCircuit circuit(plan, arguments.number("--seed").value_or(0), secret);
  const std::string path = *arguments.text("--output");
  const AtomicFile file(path);
  std::uint64_t written = 0;
  const BristolCounts counts = write_bristol(circuit, [&](std::string_view text) {
    file.write(written, bytes_of(text));
    written += text.size();
  });
  file.commit();

  const auto line = [&](std::string_view label, const auto& value) {
    const std::string text = fmt::format("{:<12} {}", label, value);
    file.destination().is_standard_output() ? notice(text) : print_line(text);
  };
  line("input bits", plan.input_bits);
  line("output bits", plan.output_bits);
  line("error", fmt::format("{:.4g} (2^{:.2f})", plan.error(), elementary::log2(plan.error())));
  line("gates", counts.gates);
  line("wires", counts.wires);
  line("depth", counts.depth);
  line("fan-in",
       fmt::format("{} ({:.3f} for each input bit)", counts.fan_in,
                   static_cast<double>(counts.fan_in) / static_cast<double>(plan.input_bits)));
  return success;
}

}  // namespace

Command circuit_command() {
  return {
      "circuit", "Write a hash of about two XOR gates per bit, in Bristol Fashion",
      options({{"--bits", "N", "The length of the input", true},
               {"--error", "E", "The most chance that two inputs collide, such as 2^-20", true},
               {"--secret", "HEX", "Random bytes that extend the seed; needed for E below N 2^-64"},
               {"-o,--output", "FILE", "Where the circuit goes; - is standard output", true}},
              {"--seed"}),
      "  bitprobe circuit --bits 65536 --error 2^-20 --seed 7 -o hash.txt", run_circuit};
}

}  // namespace bitprobe::cli
