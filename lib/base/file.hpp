#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "base/descriptor.hpp"

namespace bitprobe {

/// A file with no name, read and written at offsets from any thread. It vanishes when it is closed,
/// however the process ends.
class TemporaryFile {
 public:
  /// An empty `directory` means $TMPDIR, or /tmp. Messages call the file `name`, if there is one.
  explicit TemporaryFile(const std::string& directory, std::string name = {});

  void write(std::uint64_t offset, ByteView bytes) const;
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  /// Makes the content `size` zero bytes.
  void reset(std::uint64_t size) const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] SharedBytes map() const;
  [[nodiscard]] int descriptor() const noexcept { return descriptor_.get(); }

 private:
  std::string name_;
  Descriptor descriptor_;
};

}  // namespace bitprobe
