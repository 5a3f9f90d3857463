#pragma once

#include <bitprobe/base/random.hpp>

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "bits/bit_stream.hpp"
#include "table/request.hpp"

namespace bitprobe {

/// Where a builder puts its table. One serves all the layouts that a build tries.
class TableWriter {
 public:
  /// `request` must outlive the writer.
  explicit TableWriter(const Request& request) : request_(request) {}

  /// Prepares for a layout. With a `file`, its sections go there and not to memory.
  void select(std::uint64_t tag, const TemporaryFile* file) noexcept {
    tag_ = tag;
    file_ = file;
  }

  /// Whether ContainerWriter::section() is available, as it always is unless the layout streams.
  [[nodiscard]] bool in_memory() const noexcept { return file_ == nullptr; }

  /// Lays the table out, after Request::check_size(). A builder that must widen its table calls it
  /// again.
  const ContainerWriter& start(const TableHeader& header, const FieldWriter& fields,
                               std::span<const std::uint64_t> section_bytes);

  /// The request's random words for a purpose. A layout that takes over from one that gave up goes
  /// on where that one stopped.
  [[nodiscard]] Random& random(const std::string& purpose) {
    return streams_.try_emplace(purpose, request_.seed, purpose).first->second;
  }

  /// The table's bytes, or none if they went to a file.
  SharedBytes finish() { return container_->finish(); }

 private:
  const Request& request_;
  std::uint64_t tag_ = 0;
  const TemporaryFile* file_ = nullptr;
  std::map<std::string, Random> streams_;
  std::optional<ContainerWriter> container_;
};

/// Writes a section from front to back.
[[nodiscard]] BitStream stream_into(const ContainerWriter& container, std::size_t section);

}  // namespace bitprobe
