#include <bitprobe/circuits/obstruction.hpp>
#include <bitprobe/circuits/sparse_hash.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <cstdio>
#include <set>
#include <sstream>
#include <vector>

#include "circuits/bristol_reader.hpp"
#include "support/errors.hpp"

namespace bitprobe {
namespace {

using test::invalid;
using test::refuses;
using Bits = boost::dynamic_bitset<>;

/// The hash and the wire count, from SIZE, TYPE, EDGE and OUT alone.
std::pair<Uint128, std::uint64_t> interpret(const SparseCircuit& circuit, const Bits& input) {
  std::vector<bool> values;
  std::uint64_t wires = 0;
  for (std::uint64_t node = 0; node < circuit.size(); ++node) {
    bool value = circuit.type(node) == SparseCircuit::NodeType::input && input.test(node);
    for (std::uint64_t index = 0; const auto source = circuit.edge(node, index); ++index) {
      value = value != values.at(*source);
      wires += circuit.type(*source) != SparseCircuit::NodeType::zero;
    }
    values.push_back(value);
  }
  Uint128 hash = 0;
  for (unsigned bit = 0; bit < circuit.plan().output_bits; ++bit) {
    hash |= Uint128{values.at(circuit.out(bit))} << bit;
  }
  return {hash, wires};
}

std::pair<test::BristolRun, BristolCounts> export_and_run(const SparseCircuit& circuit,
                                                          const Bits& input) {
  std::stringstream file;
  const BristolCounts counts = write_bristol(circuit, [&](std::string_view text) { file << text; });
  return {test::run_bristol(file, input), counts};
}

TEST(SparseCircuit, BothInterpretersReproduceTheHash) {
  // Among them: a field of 9 elements, a hash of over 64 bits, gates with no wires, and outputs
  // with under two.
  const std::vector<CircuitPlan> plans{plan_circuit(1001, 0x1p-16),
                                       plan_circuit(4096, 0x1p-20),
                                       {700, {{700, 2, 9, 3, 0.01}}, 100},
                                       {2, {{2, 2, 3, 1, 0.01}}, 40}};
  for (const CircuitPlan& plan : plans) {
    const SparseCircuit circuit(plan, 7);
    const Bits input = draw_string(seeded_coins(1), plan.input_bits).set(1);
    const Uint128 hash = SparseHash(circuit)(input);
    EXPECT_NE(hash, 0U);
    const auto [local_hash, wires] = interpret(circuit, input);
    EXPECT_EQ(local_hash, hash);
    EXPECT_LE(wires, plan.wires());
    const auto [run, counts] = export_and_run(circuit, input);
    EXPECT_EQ(run.hash, hash);
    EXPECT_EQ(counts.fan_in, wires);
    EXPECT_EQ(counts.gates, run.gates);
    EXPECT_EQ(counts.wires, run.wires);
    EXPECT_EQ(counts.depth, run.depth);
  }
}

TEST(SparseCircuit, HasBarelyTwoWiresAnInput) {
  for (const auto& [bits, limit] : {std::pair{1U << 16, 2.3}, {1U << 20, 2.1}}) {
    const SparseCircuit circuit(plan_circuit(bits, 0x1p-20), 1);
    const BristolCounts counts = write_bristol(circuit, [](std::string_view) {});
    EXPECT_GE(counts.fan_in, 2 * bits);
    EXPECT_LE(counts.fan_in, circuit.plan().wires());
    EXPECT_LE(circuit.plan().wires(), limit * bits);
  }
}

TEST(SparseCircuit, AnswersLocallyOnABillionInputs) {
  const SparseCircuit circuit(plan_circuit(1U << 30, 0x1p-64), 1);
  const std::uint32_t input = 987654321;
  for (const std::uint32_t gate : circuit.stages()[0].targets(input)) {
    int wires = 0;
    for (std::uint64_t i = 0; const auto source = circuit.edge((1U << 30) + 1 + gate, i); ++i) {
      wires += *source == input;
    }
    EXPECT_EQ(wires, 1);
  }
  EXPECT_TRUE(refuses(ErrorCode::too_large, "67108864 bits", [&] { return SparseHash(circuit); }));
}

// The limits come from a separate search over plans of up to four stages with 64 samples each.
TEST(CircuitPlan, IsNoLargerThanKnownPlans) {
  const std::vector<std::array<double, 4>> known{{10, 9.97, 0, 0},       {12, 4.15, 16.1, 36.2},
                                                 {14, 2.77, 6.40, 13.6}, {16, 2.24, 3.21, 4.95},
                                                 {18, 2.10, 2.31, 3.01}, {20, 2.05, 2.11, 2.33}};
  for (const auto& row : known) {
    const double bits = std::exp2(row[0]);
    std::size_t column = 0;
    for (const double error : {0x1p-20, 0x1p-32, 0x1p-40}) {
      const double limit = row[++column];
      const auto plan = find_circuit_plan(static_cast<std::uint64_t>(bits), error);
      ASSERT_EQ(plan.has_value(), limit != 0) << bits << ' ' << error;
      if (!plan) continue;
      const double ratio = static_cast<double>(plan->wires()) / bits;
      std::printf("2^%g bits, error 2^%g: %.2f wires a bit\n", row[0], std::log2(error), ratio);
      EXPECT_LE(plan->error(), error);
      EXPECT_LE(ratio, limit * 1.004);
    }
  }
  // 1 / binomial(2^19 + 3, 3) is 2^-54.4.
  const CircuitPlan single{1U << 20, {{1U << 20, 3, 32, 64, 0x1p-64}}, 64};
  EXPECT_NEAR(std::log2(single.error()), -54.4, 0.1);
  EXPECT_EQ(single.wires(), (2U << 20) + 64 + (65536 + 64) * 64);
}

TEST(CircuitPlan, TradesSamplesAgainstTheOtherErrors) {
  EXPECT_LE(plan_circuit(1024, 0x1p-20).wires(), 9149U);
  const CircuitPlan by_hand{51, {{51, 2, 4, 3, 0x1p-11}}, 2};
  ASSERT_LE(by_hand.error(), 0.5);
  EXPECT_LE(plan_circuit(51, 0.5).wires(), by_hand.wires());
}

TEST(SparseHash, NeedsASecretForAnErrorThatASeedCannotGive) {
  constexpr std::uint64_t bits = 1 << 16;
  EXPECT_NO_THROW(SparseHash(bits, 0x1p-48, 1));
  EXPECT_TRUE(refuses(invalid, "at least 2^-48", [] { return SparseHash(bits, 0x1p-49, 1); }));
  EXPECT_TRUE(refuses(invalid, "at least 2^-56", [] { return SparseHash(bits, 0x1p-57, 1, "a"); }));
  const Bits input = draw_string(seeded_coins(1), bits);
  EXPECT_NE(SparseHash(bits, 0x1p-49, 1, "a")(input), SparseHash(bits, 0x1p-49, 1, "b")(input));
}

TEST(CircuitPlan, ReachesTheSmallestErrorsOnTheLongestInputs) {
  for (const double error : {0x1p-80, 0x1p-100, 0x1p-117}) {
    EXPECT_LE(plan_circuit(CircuitPlan::max_input_bits, error).error(), error);
  }
}

TEST(SparseHash, CollidesNoMoreOftenThanItsPlanPromises) {
  for (const CircuitPlan& plan : {plan_circuit(64, 1.0 / 16), plan_circuit(256, 1.0 / 128)}) {
    std::vector<Bits> differences;
    const std::size_t bits = plan.input_bits;
    for (const std::size_t weight : {1UL, 2UL, 6UL, 8UL, bits / 2, bits / 2 + 2, bits}) {
      differences.push_back(Bits(bits).set(0, weight, true));
    }
    const unsigned seeds = 4000;
    std::vector<double> collisions(differences.size());
    for (unsigned seed = 0; seed < seeds; ++seed) {
      const SparseHash hash(SparseCircuit(plan, seed));
      const Bits base = draw_string(seeded_coins(seed), bits);
      for (std::size_t i = 0; i < differences.size(); ++i) {
        collisions[i] += hash(base) == hash(base ^ differences[i]);
      }
    }
    const double mean = seeds * plan.error();
    for (const double count : collisions) EXPECT_LE(count, mean + 3 * std::sqrt(mean)) << bits;
  }
}

TEST(SparseHash, FollowsFlipsAndReadsBytesLikeBits) {
  const SparseHash hash(5003, 0x1p-24, 9);
  Random random(2);
  Bits bits(5003);
  std::vector<std::byte> bytes(626);
  Uint128 value = hash(bits);
  for (std::uint64_t step = 0; step < 5003; ++step) {
    const std::uint64_t position = step < 4 ? 5002 - step : random.below(5003);
    bits.flip(position);
    bytes[position / 8] ^= std::byte{1} << position % 8;
    value = hash.flip(value, position);
    ASSERT_EQ(hash(bits), value);
    ASSERT_EQ(hash(bytes), value);
  }
  EXPECT_EQ(SparseHash(5003, 0x1p-24, 9)(bits), value);
  EXPECT_NE(SparseHash(5003, 0x1p-24, 10)(bits), value);
}

TEST(SparseHash, RefusesWithTheNearestValuesThatWork) {
  EXPECT_TRUE(refuses(invalid, "bits reach it", [] { return plan_circuit(0, 0.01); }));
  EXPECT_TRUE(refuses(invalid, "between 0 and 1", [] { return plan_circuit(1024, 0); }));
  EXPECT_TRUE(
      refuses(invalid, "1048576 bits reach 2^-", [] { return plan_circuit(1U << 20, 1e-300); }));
  try {
    static_cast<void>(plan_circuit(1024, 0x1p-40));
    ADD_FAILURE();
  } catch (const Error& error) {
    unsigned length = 0;
    int exponent = 0;
    // NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion): both values are tested below.
    ASSERT_EQ(std::sscanf(error.what(), "%*[^;]; %u bits reach it; 1024 bits reach 2^%d", &length,
                          &exponent),
              2);
    EXPECT_TRUE(find_circuit_plan(length, 0x1p-40));
    EXPECT_TRUE(find_circuit_plan(1024, std::exp2(exponent)));
    EXPECT_FALSE(find_circuit_plan(1024, std::exp2(exponent - 1)));
  }
  const SparseHash hash(1001, 0.001, 1);
  std::vector<std::byte> bytes(126);
  bytes.back() = std::byte{2};
  EXPECT_TRUE(refuses(invalid, "must have 1001", [&] { return hash(Bits(1000)); }));
  EXPECT_TRUE(refuses(invalid, "must have 126", [&] { return hash(std::span(bytes).first(125)); }));
  EXPECT_TRUE(refuses(invalid, "last byte", [&] { return hash(bytes); }));
  EXPECT_TRUE(refuses(invalid, "0 to 1000", [&] { return hash.flip(0, 1001); }));
  EXPECT_TRUE(refuses(invalid, "must have 99",
                      [] { return SparseCircuit({99, {{98, 2, 3, 1, 0.1}}, 8}, 1); }));
}

TEST(HashFirstPrf, HidesTheLinearityAndStatesItsQueryLimit) {
  const CircuitPlan plan = plan_circuit(2048, 0x1p-24);
  HashFirstPrf::Block key{};
  const HashFirstPrf function(plan, key);
  key.back() = std::byte{1};
  EXPECT_NE(function(Bits(2048, 1)), HashFirstPrf(plan, key)(Bits(2048, 1)));
  HashFirstPrf::Block sum{};
  for (unsigned input = 0; input < 4; ++input) {
    const auto output = function(Bits(2048, input));
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= output[i];
  }
  EXPECT_NE(sum, HashFirstPrf::Block{});
  const auto queries = static_cast<double>(function.query_limit(0.01));
  EXPECT_LE(queries * queries * plan.error() / 2, 0.01);
  EXPECT_GT((queries + 1) * (queries + 1) * plan.error() / 2, 0.01);
}

TEST(Obstruction, ListsEachStringOfTheSixWeightsOnce) {
  for (const std::size_t n : {5U, 6U, 70U}) {
    const auto strings = explicit_obstruction(n);
    std::set<Bits> distinct;
    for (const auto& [bits, label] : strings) {
      const std::size_t weight = bits.count();
      ASSERT_TRUE(bits.size() == n && (weight <= 2 || weight >= n - 2));
      ASSERT_EQ(label, weight == 1 || weight == n);
      distinct.insert(bits);
    }
    EXPECT_EQ(strings.size(), n * n + n + 2);
    EXPECT_EQ(distinct.size(), strings.size());
  }
  EXPECT_TRUE(refuses(invalid, "5 to 1024", [] { return explicit_obstruction(4); }));
}

}  // namespace
}  // namespace bitprobe
