#pragma once

#include <string>

#include "base/destination.hpp"
#include "base/file.hpp"

namespace bitprobe {

/// A temporary file that can take the place of `path` in one step. Until then the old file is
/// untouched, and readers that have it open keep it afterwards.
class AtomicFile : public TemporaryFile {
 public:
  /// Throws Error at once if `path` cannot be written. What is not a regular file is written to
  /// rather than replaced; see Destination.
  explicit AtomicFile(const std::string& path) : AtomicFile(Destination(path)) {}

  [[nodiscard]] const Destination& destination() const noexcept { return destination_; }

  /// Syncs the content, and gives it the old file's permissions and then its name.
  void commit() const;

 private:
  explicit AtomicFile(const Destination& destination);
  AtomicFile(const Destination& destination, Descriptor stream);

  void copy_to(int target) const;
  void appear_as(const std::string& name) const;

  Destination destination_;
  /// For a destination that is a descriptor.
  Descriptor stream_;
};

/// Replaces `path` by `bytes` through an AtomicFile.
void save_file(const std::string& path, ByteView bytes);

/// Removes the name that a commit() in progress has given its file. Safe in a signal handler.
void abandon_commit() noexcept;

}  // namespace bitprobe
