#include <bitprobe/sets/builder.hpp>
#include <bitprobe/sets/kernel_set.hpp>

#include <algorithm>
#include <vector>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"

namespace bitprobe {

KernelSet KernelSet::build(std::span<const boost::dynamic_bitset<>> members,
                           std::uint64_t input_bits, double false_positive_rate, std::uint64_t seed,
                           std::string_view secret) {
  require_fraction("the false-positive rate", false_positive_rate);
  for (const auto& member : members) require_length("a member", member.size(), input_bits);
  const double count = std::max(1.0, static_cast<double>(members.size()));
  const SparseHash hash(input_bits, false_positive_rate / count, seed, secret);
  std::vector<Uint128> values(members.size());
  parallel_for(members.size(), 0, [&](std::size_t i, unsigned) { values[i] = hash(members[i]); });
  return from_hashes(hash, values);
}

KernelSet KernelSet::from_hashes(const SparseHash& hash, std::span<const Uint128> values) {
  BuildOptions options;
  options.universe_bits = hash.plan().output_bits;
  SetBuilder builder(KeyType::integer, options);
  for (const Uint128 value : values) builder.add(Key::integer(value));
  return {hash, builder.build(), values.size()};
}

KernelSet::KernelSet(const SparseHash& hash, const Set& table, std::uint64_t members)
    : hash_(hash), table_(table), members_(members) {
  const Info info = table.info();
  if (info.guarantee != Guarantee::exact || info.key_type != KeyType::integer ||
      info.universe_bits != hash.plan().output_bits) {
    fail(ErrorCode::mismatch, "a kernel set with this hash needs an exact table of integers of ",
         hash.plan().output_bits, " bits");
  }
  if (info.keys > members) {
    fail(ErrorCode::mismatch, "a table of ", info.keys, " hashes cannot come from ", members,
         " members");
  }
}

double KernelSet::false_positive_bound() const {
  return std::min(1.0, static_cast<double>(members_) * hash_.plan().error());
}

}  // namespace bitprobe
