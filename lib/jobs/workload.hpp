#pragma once

#include <bitprobe/base/random.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "keyset/key_source.hpp"

namespace bitprobe {

/// Queries whose right answers are known. Each is, by a fair coin, a uniform member or a
/// non-member: uniform among the numbers, and for text a member with six random letters added.
class Workload {
 public:
  /// The same keys and seed give the same queries.
  Workload(const KeyCollector& store, std::uint64_t seed);
  Workload(const Workload&) = delete;
  Workload& operator=(const Workload&) = delete;
  ~Workload() = default;

  /// Distinct keys, or merged ranges.
  [[nodiscard]] std::uint64_t keys() const noexcept { return keys_; }

  [[nodiscard]] std::size_t size() const noexcept { return is_member_.size(); }
  [[nodiscard]] bool is_member(std::size_t index) const { return is_member_[index]; }

  /// In the form of the store's universe.
  [[nodiscard]] KeyBatch batch(std::size_t first, std::size_t count) const;

 private:
  void draw_numbers(const KeyCollector& store, Random& random);
  void draw_strings(const KeyCollector& store, Random& random);

  std::uint64_t keys_ = 0;
  std::vector<bool> is_member_;
  std::vector<std::uint64_t> words_;
  std::vector<Uint128> wides_;
  std::vector<std::string_view> strings_;
  std::string text_;
};

}  // namespace bitprobe
