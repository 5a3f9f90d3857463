#pragma once

#include <bitprobe/sets/sdsl.hpp>

// Including this makes the kinds of sdsl-lite available, where the program is built with them.

namespace bitprobe::test {

#ifdef BITPROBE_WITH_SDSL
inline const bool with_sdsl = (register_sdsl_kinds(), true);
#else
inline const bool with_sdsl = false;
#endif

}  // namespace bitprobe::test
