#pragma once

namespace bitprobe {

/// The largest x below `high` for which `holds`, to within high / 2^steps, or 0. `holds` is true up
/// to some x and false after it.
template <typename Holds>
[[nodiscard]] double largest_where(double high, int steps, const Holds& holds) {
  double low = 0;
  for (int step = 0; step < steps; ++step) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace bitprobe
