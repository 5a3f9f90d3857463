#include "base/atomic_file.hpp"

#include <bitprobe/base/random.hpp>

#include <fcntl.h>
#include <unistd.h>
#include <algorithm>
#include <atomic>
#include <cstdio>
#include <filesystem>
#include <vector>

#include "base/fail.hpp"
#include "base/permissions.hpp"

namespace bitprobe {
namespace {

std::atomic<const char*> name_in_commit{nullptr};

bool is_file(const Destination& destination) { return destination.type == Destination::Type::file; }

std::string directory_of(const std::string& path) {
  const std::filesystem::path parent = std::filesystem::path(path).parent_path();
  return parent.empty() ? "." : parent.string();
}

/// Taken before the temporary file is made, which could otherwise get the number of a closed one.
Descriptor hold_stream(const Destination& destination) {
  if (destination.type != Destination::Type::descriptor) return {};
  Descriptor stream = Descriptor::duplicate(destination.number);
  if (!stream.is_open()) fail_system(destination.name, "write");
  if ((fcntl(stream.get(), F_GETFL) & O_ACCMODE) == O_RDONLY)
    fail_system(destination.name, "write", EBADF);
  return stream;
}

}  // namespace

AtomicFile::AtomicFile(const Destination& destination)
    : AtomicFile(destination, hold_stream(destination)) {}

AtomicFile::AtomicFile(const Destination& destination, Descriptor stream)
    : TemporaryFile(is_file(destination) ? directory_of(destination.path) : "",
                    is_file(destination) ? destination.name : ""),
      destination_(destination),
      stream_(std::move(stream)) {}

void AtomicFile::copy_to(int target) const {
  const std::size_t end = size();
  std::vector<std::byte> block;
  for (std::size_t at = 0; at < end; at += block.size()) {
    block.resize(std::min(std::size_t{1} << 20, end - at));
    read(at, block);
    if (const int cause = write_fully(target, block))
      fail_system(destination_.name, "write", cause);
  }
}

/// The permissions come first, so that no byte is ever open to more readers than the old file's.
void AtomicFile::appear_as(const std::string& name) const {
  const std::string& path = destination_.path;
  const std::optional<struct stat> old = status_of(path);
  if (old) copy_permissions(path, *old, descriptor());
  if (fsync(descriptor()) != 0) fail_system(destination_.name, "write");
  const std::string self = concat("/proc/self/fd/", descriptor());
  if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) return;
  // Not every file system can name a file that has no name.
  const Descriptor copy(
      open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666));
  if (!copy.is_open()) fail_system(destination_.name, "create");
  if (old) copy_permissions(path, *old, copy.get());
  copy_to(copy.get());
  if (fsync(copy.get()) != 0) fail_system(destination_.name, "write");
}

void AtomicFile::commit() const {
  const std::string& path = destination_.path;
  if (stream_.is_open()) return copy_to(stream_.get());
  if (!is_file(destination_)) {
    const Descriptor target(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!target.is_open()) fail_system(destination_.name, "open");
    return copy_to(target.get());
  }
  const std::string directory = directory_of(path);
  // A link cannot replace a file, so the content passes through a second name.
  const std::string name = concat(directory, "/.bitprobe-", system_seed());
  name_in_commit = name.c_str();
  try {
    appear_as(name);
    if (std::rename(name.c_str(), path.c_str()) != 0) fail_system(destination_.name, "replace");
  } catch (...) {
    unlink(name.c_str());
    name_in_commit = nullptr;
    throw;
  }
  name_in_commit = nullptr;
  // The table is in place by now, so a file system that cannot sync a directory is no failure.
  const Descriptor parent(open(directory.c_str(), O_RDONLY | O_CLOEXEC));
  if (parent.is_open()) fsync(parent.get());
}

void save_file(const std::string& path, ByteView bytes) {
  const AtomicFile file(path);
  file.write(0, bytes);
  file.commit();
}

void abandon_commit() noexcept {
  if (const char* name = name_in_commit) unlink(name);
}

}  // namespace bitprobe
