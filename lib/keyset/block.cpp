#include "keyset/block.hpp"

#include <array>
#include <utility>

namespace bitprobe {
namespace {

/// In the file a block is the lengths of its five arrays, and then the arrays.
using Lengths = std::array<std::uint64_t, 5>;

template <typename AnyBlock, typename Visit>
void for_each_array(AnyBlock& block, const Visit& visit) {
  visit(0, block.words);
  visit(1, block.strings.ends);
  visit(2, block.strings.bytes);
  visit(3, block.values.ends);
  visit(4, block.values.bytes);
}

}  // namespace

void SpillFile::append(std::span<const Block> blocks) {
  std::uint64_t at = end_;
  for (const Block& block : blocks) {
    Lengths lengths{};
    const std::uint64_t start = std::exchange(at, at + sizeof lengths);
    for_each_array(block, [&](std::size_t index, const auto& array) {
      lengths[index] = array.size();
      file_.write(at, std::as_bytes(std::span(array)));
      at += std::span(array).size_bytes();
    });
    file_.write(start, std::as_bytes(std::span(lengths)));
  }
  end_ = at;
}

std::uint64_t SpillFile::read(std::uint64_t offset, Block& block) const {
  Lengths lengths{};
  file_.read(offset, std::as_writable_bytes(std::span(lengths)));
  offset += sizeof lengths;
  for_each_array(block, [&](std::size_t index, auto& array) {
    array.resize(lengths[index]);
    file_.read(offset, std::as_writable_bytes(std::span(array)));
    offset += std::span(array).size_bytes();
  });
  return offset;
}

}  // namespace bitprobe
