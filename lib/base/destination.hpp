#pragma once

#include <span>
#include <string>

namespace bitprobe {

/// Where the bytes for an output path must go.
struct Destination {
  enum class Type {
    /// A regular file, or none yet. It is replaced.
    file,
    /// One of this process's descriptors, as in "-", /dev/stdout or /dev/fd/3. It is written from
    /// where it stands, whatever it is open on.
    descriptor,
    /// A device, a pipe, or another process's descriptor. It is opened and appended to.
    stream,
  };

  /// Follows links, even to a file that does not exist yet. Throws Error if the path is empty or a
  /// directory, or if it cannot be looked up.
  explicit Destination(const std::string& given);

  /// Whether it is a descriptor that is open on what standard output is.
  [[nodiscard]] bool is_standard_output() const;

  Type type = Type::file;
  /// For messages.
  std::string name;
  /// With no link at its end.
  std::string path;
  int number = -1;
};

/// Throws Error unless each input exists, and writing `output` would change none of them. Call it
/// before opening any file, so that an input such as /dev/fd/3 cannot be one of the program's own.
void check_paths(std::span<const std::string> inputs, const std::string& output);

}  // namespace bitprobe
