#pragma once

#include <boost/dynamic_bitset.hpp>

#include <cstddef>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

struct LabelledString {
  boost::dynamic_bitset<> bits;
  bool label = false;
};

/// n^2 + n + 2 strings of n bits, such that every circuit of fewer than 2n - 2 two-input gates gets
/// some label wrong (Chen, Li and Yang, 2022, section 4.4). Weights 1 and n are labelled 1, and
/// weights 0, 2, n - 2 and n - 1 are labelled 0. Throws Error unless n is 5 to 1024.
[[nodiscard]] std::vector<LabelledString> explicit_obstruction(std::size_t length);

}  // namespace bitprobe
#pragma GCC visibility pop
