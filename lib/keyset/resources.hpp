#pragma once

#include <bitprobe/base/progress.hpp>

#include <cstdint>
#include <string>

namespace bitprobe {

/// What a job may use. The members are those of BuildOptions.
struct Resources {
  unsigned threads = 0;
  std::uint64_t max_size = std::uint64_t{16} << 30;
  std::uint64_t memory = 0;
  std::string temporary_directory{};
  Progress progress{};
  Notice notice{};
};

}  // namespace bitprobe
