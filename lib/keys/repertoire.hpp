#pragma once

#include <cstdint>

namespace bitprobe {

/// Whether Unicode 15.0 gives the code point a general category other than Cn, "unassigned".
[[nodiscard]] bool is_in_unicode_15(std::int32_t point) noexcept;

}  // namespace bitprobe
