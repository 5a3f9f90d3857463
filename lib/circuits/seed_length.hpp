#pragma once

#include <cstdint>
#include <string_view>

#include "base/elementary.hpp"
#include "base/fail.hpp"

namespace bitprobe {

/// Refuses an error that the seed and the secret are too short for. Any floor((n - 1) / L) linear
/// maps from n bits to L share a nonzero vector of their kernels, so among 2^s equally likely maps
/// some fixed pair collides with probability floor((n - 1) / L) 2^-s or more. The limit is n 2^-s.
inline void require_long_seed(std::uint64_t input_bits, double error, std::string_view secret) {
  const double seed_bits = 64 + 8 * static_cast<double>(secret.size());
  const double least = static_cast<double>(input_bits) * elementary::exp2(-seed_bits);
  if (error >= least) return;
  fail(ErrorCode::invalid_argument, "with a 64-bit seed and ",
       secret.empty() ? "no secret" : concat("a secret of ", 8 * secret.size(), " bits"),
       ", the error of a hash of ", input_bits, " bits must be at least 2^",
       elementary::log2(least), ", not 2^", elementary::log2(error),
       "; give a secret of 32 random bytes (`secret`)");
}

}  // namespace bitprobe
