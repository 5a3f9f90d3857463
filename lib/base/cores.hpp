#pragma once

#include <optional>
#include <string>

// How many cores the process may use, which in a container is fewer than the machine has.

namespace bitprobe {

/// The cores in the process's affinity mask, or its CPU quota if that is less. At least 1.
[[nodiscard]] unsigned usable_cores();

/// The least CPU quota of a process's cgroups and their ancestors, in cores and rounded up, under
/// cgroups v1 and v2. `process` is a folder such as "/proc/self". Empty if none can be read.
[[nodiscard]] std::optional<unsigned> cpu_quota(const std::string& process);

/// Gives this thread the process's affinity mask, in place of that of the thread that started it.
void adopt_process_affinity() noexcept;

}  // namespace bitprobe
