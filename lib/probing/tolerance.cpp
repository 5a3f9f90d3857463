#include "probing/tolerance.hpp"

#include "base/fail.hpp"

namespace bitprobe {

void check_error(double error) {
  if (!(error > 0 && error <= 0.5)) {
    fail(ErrorCode::invalid_argument, "the error must be in the range (0, 1/2], not ", error);
  }
}

std::uint64_t tolerance(double error, std::uint64_t degree) noexcept {
  const auto rows = static_cast<double>(degree);
  auto wrong = static_cast<std::uint64_t>(error * rows) + 1;
  while (wrong > 0 && static_cast<double>(wrong) / rows > error) --wrong;
  return wrong;
}

}  // namespace bitprobe
