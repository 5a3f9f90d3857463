#pragma once

#include <sys/stat.h>
#include <string>

namespace bitprobe {

/// Gives the open file the owner, group, mode and access control list of the file at `path`, as far
/// as the process is permitted to. A group that cannot be kept gets no more than others do.
/// Throws Error (io) on any other failure.
void copy_permissions(const std::string& path, const struct stat& old, int descriptor);

}  // namespace bitprobe
