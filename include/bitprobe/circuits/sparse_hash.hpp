#pragma once

#include <bitprobe/base/uint128.hpp>
#include <bitprobe/circuits/circuit.hpp>

#include <boost/dynamic_bitset.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Computes the hash of a SparseCircuit in software. Two different inputs collide with probability
/// at most plan().error(), provided that neither depends on the seed or on other hashes: the hash
/// is linear, so whoever sees enough of its values can make collisions. With or without a secret,
/// the bound assumes that ChaCha20 passes for random.
///
/// It keeps 8 bytes for each input bit and 16 for each output of the first stage. Cheap to copy,
/// and safe to share among threads.
class SparseHash {
 public:
  /// Throws Error above 2^26 input bits, or if the circuit has no sparse stage.
  explicit SparseHash(const SparseCircuit& circuit);

  /// The hash of plan_circuit(input_bits, error) under `seed` and `secret`, which should both be
  /// random. Throws Error if `error` is below input_bits 2^-64 and there is no secret; each byte of
  /// one lowers that limit by a factor of 256.
  SparseHash(std::uint64_t input_bits, double error, std::uint64_t seed,
             std::string_view secret = {});

  [[nodiscard]] const CircuitPlan& plan() const noexcept;

  /// A number below 2^plan().output_bits. Throws Error if `input` has the wrong length.
  [[nodiscard]] Uint128 operator()(const boost::dynamic_bitset<>& input) const;

  /// Bit i of the input is bit i % 8 of byte i / 8. Throws Error unless there are just enough
  /// bytes, with zeros in the last one's spare bits.
  [[nodiscard]] Uint128 operator()(std::span<const std::byte> input) const;

  /// The hash of a string after its bit `position` flips, given the hash before. It reads three
  /// table entries, and needs nothing of the string. Throws Error if there is no such bit.
  [[nodiscard]] Uint128 flip(Uint128 hash, std::uint64_t position) const;

 private:
  struct [[gnu::visibility("hidden")]] Tables;
  std::shared_ptr<const Tables> tables_;
};

/// A demonstration, not for protecting anything: the pseudorandom function that hashes first and
/// applies keyed BLAKE2b to the short hash (Chen, Li and Yang, 2022, after Levin). The outputs of
/// inputs that collide are equal, so Q queries tell it from random with advantage up to
/// Q^2 error / 2, on top of BLAKE2b's own. Its table look-ups do not take constant time.
class HashFirstPrf {
 public:
  using Block = std::array<std::byte, 32>;

  HashFirstPrf(const CircuitPlan& plan, const Block& key);

  /// The most queries for which the hash adds at most `advantage`, which must be in (0, 1).
  [[nodiscard]] std::uint64_t query_limit(double advantage) const;

  [[nodiscard]] Block operator()(const boost::dynamic_bitset<>& input) const;

 private:
  Block key_;
  SparseHash hash_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
