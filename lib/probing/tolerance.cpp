#include "probing/tolerance.hpp"

namespace bitprobe {

std::uint64_t tolerance(double error, std::uint64_t degree) noexcept {
  const auto rows = static_cast<double>(degree);
  auto wrong = static_cast<std::uint64_t>(error * rows) + 1;
  while (wrong > 0 && static_cast<double>(wrong) / rows > error) --wrong;
  return wrong;
}

}  // namespace bitprobe
