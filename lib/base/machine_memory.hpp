#pragma once

#include <unistd.h>

namespace bitprobe {

/// The bytes of physical memory, whether in use or not.
[[nodiscard]] inline double machine_memory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace bitprobe
