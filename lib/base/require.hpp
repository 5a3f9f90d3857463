#pragma once

#include <cstddef>
#include <cstdint>

#include "base/fail.hpp"

// Checks of a caller's arguments. Each throws Error (invalid_argument) with the name and the range.

namespace bitprobe {

/// `value`, once it is known to lie in [least, most].
template <typename Integer>
Integer require_range(const char* name, Integer value, std::uint64_t least, std::uint64_t most) {
  if (value < least || value > most) {
    fail(ErrorCode::invalid_argument, name, " must be ", least, " to ", most, ", not ", value);
  }
  return value;
}

inline void require_fraction(const char* name, double value) {
  if (!(value > 0 && value < 1)) {
    fail(ErrorCode::invalid_argument, name, " must lie strictly between 0 and 1, not ", value);
  }
}

/// A guess is wrong half of the time, so no larger error means anything.
inline void require_error(double error) {
  if (!(error > 0 && error <= 0.5)) {
    fail(ErrorCode::invalid_argument, "the error must be in the range (0, 1/2], not ", error);
  }
}

inline void require_fit(std::uint64_t input, std::size_t bits) {
  if (bits < 64 && input >> bits != 0) {
    fail(ErrorCode::invalid_argument, "the input ", input, " has more than ", bits, " bits");
  }
}

inline void require_length(const char* name, std::uint64_t given, std::uint64_t wanted) {
  if (given != wanted) {
    fail(ErrorCode::invalid_argument, name, " has ", given, " bits, and must have ", wanted);
  }
}

}  // namespace bitprobe
