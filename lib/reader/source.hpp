#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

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

  /// Whether read() may have to wait for another process.
  [[nodiscard]] virtual bool may_wait() const noexcept { return false; }

  /// The descriptor of a regular file whose whole content this is, or -1.
  [[nodiscard]] virtual int whole_file() const noexcept { return -1; }
};

/// A source that draws on another.
class Filter : public Source {
 public:
  explicit Filter(std::unique_ptr<Source> inner) : inner_(std::move(inner)) {}

  [[nodiscard]] double fraction_read() const noexcept override { return inner_->fraction_read(); }
  [[nodiscard]] bool may_wait() const noexcept override { return !ended_ && inner_->may_wait(); }

 protected:
  static constexpr std::size_t chunk_bytes = std::size_t{1} << 16;

  /// Never reads past the end, where a terminal would wait for more.
  std::size_t pull(std::span<char> out) {
    const std::size_t count = ended_ ? 0 : inner_->read(out);
    ended_ = count == 0;
    return count;
  }

 private:
  std::unique_ptr<Source> inner_;
  bool ended_ = false;
};

/// "-" is standard input. Messages call the file `name`.
[[nodiscard]] std::unique_ptr<Source> open_source(const std::string& path, const std::string& name);

[[nodiscard]] std::unique_ptr<Source> memory_source(std::string_view content);

}  // namespace bitprobe
