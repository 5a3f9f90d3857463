#pragma once

#include <bitprobe/circuits/sparse_hash.hpp>
#include <bitprobe/sets/set.hpp>

#include <boost/dynamic_bitset.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// A set of long bit strings of one length, kept as their sparse hashes in an exact table (Chen, Li
/// and Yang, 2022, Lemma 4.2). Every member is found. Any other string is accepted with probability
/// at most false_positive_bound() over the seed, provided that neither it nor the members depend on
/// the seed, and that ChaCha20 passes for random. Cheap to copy, and safe to query from many
/// threads.
class KernelSet {
 public:
  /// Plans a hash whose error is `false_positive_rate` over the number of members.
  /// Throws Error if no plan reaches that, if it is below input_bits 2^-64 and there is no `secret`
  /// (see SparseHash), or if a member does not have `input_bits` bits.
  [[nodiscard]] static KernelSet build(std::span<const boost::dynamic_bitset<>> members,
                                       std::uint64_t input_bits, double false_positive_rate,
                                       std::uint64_t seed, std::string_view secret = {});

  /// From the members' values under `hash`, for strings that are too many to hold at once.
  [[nodiscard]] static KernelSet from_hashes(const SparseHash& hash,
                                             std::span<const Uint128> values);

  /// From an earlier set's table() and members(), with a hash of the same plan, seed and secret.
  /// Throws Error unless it is an exact table of at most `members` integers of the hash's width; a
  /// wrong seed or secret cannot be noticed.
  KernelSet(const SparseHash& hash, const Set& table, std::uint64_t members);

  [[nodiscard]] const SparseHash& hash() const noexcept { return hash_; }
  [[nodiscard]] const Set& table() const noexcept { return table_; }
  /// How many strings it was built from. The table has fewer keys if some of their hashes are
  /// equal.
  [[nodiscard]] std::uint64_t members() const noexcept { return members_; }

  /// members() times the hash's error.
  [[nodiscard]] double false_positive_bound() const;

  /// Both throw Error for a string of the wrong length.
  [[nodiscard]] bool contains(const boost::dynamic_bitset<>& string) const {
    return contains_hash(hash_(string));
  }
  [[nodiscard]] bool contains(std::span<const std::byte> string) const {
    return contains_hash(hash_(string));
  }

  /// For a string whose hash is known, as it is when SparseHash::flip() follows its changes.
  [[nodiscard]] bool contains_hash(Uint128 value) const {
    return table_.contains(Key::integer(value));
  }

 private:
  SparseHash hash_;
  Set table_;
  std::uint64_t members_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
