#pragma once

#pragma GCC visibility push(default)
namespace bitprobe {

/// Makes the kinds `elias-fano` and `rrr` available. It may be called more than once.
///
/// It is in the CMake target bitprobe::sdsl, which links sdsl-lite and so falls under the GPL-3.
void register_sdsl_kinds();

}  // namespace bitprobe
#pragma GCC visibility pop
