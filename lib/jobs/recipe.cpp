#include "jobs/recipe.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>

#include "base/fail.hpp"
#include "base/machine_memory.hpp"
#include "base/wide_mask.hpp"
#include "jobs/workload.hpp"

namespace bitprobe {
namespace {

constexpr std::uint64_t widest_stride = 4096;
constexpr std::uint64_t longest_run = 128;
/// For the numbers, their sorted copies and a hash set.
constexpr double bytes_for_each_key = 100;

/// A uniform set of so many numbers up to `last`, in rising order.
std::vector<Uint128> draw_set(std::uint64_t count, Uint128 last, Random& random) {
  std::vector<Uint128> numbers;
  if (last / 2 < count) {
    // Repeats would be many, so each number is taken with the chance that is left (Knuth's
    // Algorithm S).
    for (Uint128 number = 0; numbers.size() < count; ++number) {
      if (draw_up_to(last - number, random) < count - numbers.size()) numbers.push_back(number);
    }
  }
  while (numbers.size() < count) {
    while (numbers.size() < count) numbers.push_back(draw_up_to(last, random));
    std::ranges::sort(numbers);
    numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
  }
  return numbers;
}

/// Each run has a uniform place among the numbers that are left out, and comes after those before
/// it.
std::vector<Uint128> draw_runs(std::uint64_t count, Uint128 last, Random& random) {
  std::vector<std::uint64_t> lengths;
  std::vector<Uint128> places;
  for (std::uint64_t left = count; left != 0; left -= lengths.back()) {
    lengths.push_back(std::min(left, 1 + random.below(longest_run)));
    places.push_back(draw_up_to(last - (count - 1), random));
  }
  std::ranges::sort(places);
  std::vector<Uint128> numbers;
  for (std::size_t run = 0; run < places.size(); ++run) {
    for (std::uint64_t i = 0; i < lengths[run]; ++i)
      numbers.push_back(places[run] + numbers.size());
  }
  return numbers;
}

}  // namespace

Recipe::Recipe(std::string_view text) {
  constexpr std::array<std::string_view, 4> names{"uniform", "dense", "strided", "clustered"};
  const std::size_t colon = text.find(':');
  const auto index =
      static_cast<std::size_t>(std::ranges::find(names, text.substr(0, colon)) - names.begin());
  const char* end = std::to_address(text.end());
  if (index == names.size() || colon == text.npos ||
      std::from_chars(&text[colon] + 1, end, bits_).ptr != end || bits_ == 0 || bits_ > 128) {
    fail(ErrorCode::invalid_argument,
         "`generate` takes uniform, dense, strided or clustered, a colon and 1 to 128 bits, ",
         "such as uniform:64, not ", quote(text));
  }
  shape_ = static_cast<Shape>(index);
}

void Recipe::check(std::uint64_t count) const {
  if (bits_ < 64 && count > std::uint64_t{1} << bits_) {
    fail(ErrorCode::invalid_argument, "`counts` asks for ", count, " keys, but there are only ",
         std::uint64_t{1} << bits_, " of ", bits_, " bits");
  }
  const double needed = bytes_for_each_key * static_cast<double>(count);
  const double memory = machine_memory();
  if (needed <= memory) return;
  fail(ErrorCode::too_large, "comparing on ", count, " keys takes about ", format_size(needed),
       " of memory, and there are ", format_size(memory));
}

std::vector<Uint128> Recipe::make(std::uint64_t count, std::uint64_t seed) const {
  Random random(seed, "generate");
  const Uint128 last = wide_mask(bits_);
  if (shape_ == Shape::uniform) return draw_set(count, last, random);
  if (shape_ == Shape::clustered) return draw_runs(count, last, random);
  Uint128 stride = shape_ == Shape::dense ? 1 : widest_stride;
  while (stride * (count - 1) > last) stride /= 2;
  const Uint128 first = draw_up_to(last / stride - (count - 1), random) * stride;
  std::vector<Uint128> numbers(count);
  for (std::uint64_t i = 0; i < count; ++i) numbers[i] = first + i * stride;
  return numbers;
}

}  // namespace bitprobe
