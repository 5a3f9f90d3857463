#include "base/cores.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <limits>
#include <sstream>
#include <vector>

namespace bitprobe {
namespace {

/// Room for 8,192 cores, the most that Linux can be built for.
using AffinityMask = std::array<cpu_set_t, 8>;

bool read_process_affinity(AffinityMask& mask) {
  return sched_getaffinity(getpid(), sizeof mask, mask.data()) == 0;
}

bool lists_cpu(const std::string& controllers) {
  return (',' + controllers + ',').find(",cpu,") != std::string::npos;
}

/// A path in mountinfo, where a blank or a backslash is a backslash and three octal digits.
std::string unescape(const std::string& field) {
  std::string path;
  for (std::size_t at = 0; at < field.size(); ++at) {
    if (field[at] != '\\' || at + 3 >= field.size()) {
      path += field[at];
      continue;
    }
    int byte = 0;
    for (int digit = 0; digit < 3; ++digit) byte = byte * 8 + (field[++at] - '0');
    path += static_cast<char>(byte);
  }
  return path;
}

/// Without a final slash, so that the root is "" and paths join by concatenation.
std::string without_final_slash(std::string path) {
  if (path.ends_with('/')) path.pop_back();
  return path;
}

/// A hierarchy that can hold CPU quotas, of which the cgroup `root` is seen at the folder `point`.
struct Mount {
  bool unified;
  std::string root;
  std::string point;
};

/// A line is "ID PARENT DEVICE ROOT POINT OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS".
std::vector<Mount> read_mounts(const std::string& path) {
  std::vector<Mount> mounts;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const bool unified = line.find(" - cgroup2 ") != std::string::npos;
    const bool separate = line.find(" - cgroup ") != std::string::npos;
    if (!unified && !(separate && lists_cpu(line.substr(line.rfind(' ') + 1)))) continue;
    std::istringstream words(line);
    std::array<std::string, 5> fields;
    for (std::string& field : fields) words >> field;
    mounts.push_back({unified, without_final_slash(unescape(fields[3])), unescape(fields[4])});
  }
  return mounts;
}

constexpr std::int64_t unlimited = std::numeric_limits<unsigned>::max();

/// The quota of one cgroup. Having none is spelled "max" in v2, and -1 in v1.
std::int64_t quota_in(const std::string& folder, bool unified) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (unified) {
    std::ifstream(folder + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? (quota - 1) / period + 1 : unlimited;
}

/// The least quota of `group` and of those of its ancestors that `mount` shows.
std::int64_t quota_along(const Mount& mount, const std::string& group) {
  // A cgroup outside the process's namespace has a path that starts with "/..".
  if (!(group + '/').starts_with(mount.root + '/')) return unlimited;
  std::string below = group.substr(mount.root.size());
  if ((below + '/').starts_with("/../")) return unlimited;
  std::int64_t least = quota_in(mount.point, mount.unified);
  for (; !below.empty(); below.erase(below.rfind('/'))) {
    least = std::min(least, quota_in(mount.point + below, mount.unified));
  }
  return least;
}

}  // namespace

std::optional<unsigned> cpu_quota(const std::string& process) {
  const std::vector<Mount> mounts = read_mounts(process + "/mountinfo");
  std::int64_t least = unlimited;
  std::ifstream file(process + "/cgroup");
  // A line is "ID:CONTROLLERS:PATH", with no controllers for v2.
  for (std::string id, controllers, group; std::getline(file, id, ':') &&
                                           std::getline(file, controllers, ':') &&
                                           std::getline(file, group);) {
    for (const Mount& mount : mounts) {
      if (mount.unified ? controllers.empty() : lists_cpu(controllers)) {
        least = std::min(least, quota_along(mount, without_final_slash(group)));
      }
    }
  }
  return least < unlimited ? std::optional(static_cast<unsigned>(least)) : std::nullopt;
}

unsigned usable_cores() {
  AffinityMask mask{};
  const long allowed = read_process_affinity(mask) ? CPU_COUNT_S(sizeof mask, mask.data())
                                                   : sysconf(_SC_NPROCESSORS_ONLN);
  const auto cores = static_cast<unsigned>(std::max(1L, allowed));
  return std::min(cores, cpu_quota("/proc/self").value_or(cores));
}

void adopt_process_affinity() noexcept {
  AffinityMask mask{};
  if (read_process_affinity(mask)) sched_setaffinity(0, sizeof mask, mask.data());
}

}  // namespace bitprobe
