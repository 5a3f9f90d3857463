#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace bitprobe {

/// A stream of bytes: a file, memory, or a decoder on top of another source.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Fills some of `out`, waiting only until it has one byte. Returns 0 at the end.
  virtual std::size_t read(std::span<char> out) = 0;

  /// The share of the underlying file that has been read, or 0 if its size is unknown.
  [[nodiscard]] virtual double fraction_read() const noexcept = 0;
};

/// "-" is standard input. Messages call the file `name`.
[[nodiscard]] std::unique_ptr<Source> open_source(const std::string& path, const std::string& name);

[[nodiscard]] std::unique_ptr<Source> memory_source(std::string_view content);

/// The text in `source`: gzip is unpacked, UTF-16 becomes UTF-8, and a byte-order mark is dropped.
/// Reads the first line to tell. Throws Error, by name, for a format that holds no lines of text.
[[nodiscard]] std::unique_ptr<Source> decode_text(std::unique_ptr<Source> source,
                                                  const std::string& name);

}  // namespace bitprobe
