#pragma once

#include <bitprobe/keys/reader.hpp>

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "reader/clean_line.hpp"
#include "reader/source.hpp"

namespace bitprobe {

/// The part of a source that has been read but not yet used, and the number of its first line.
/// It has the padding that the scanners of clean_line.hpp need.
class LineBuffer {
 public:
  explicit LineBuffer(std::unique_ptr<Source> source) : source_(std::move(source)) {}

  [[nodiscard]] std::string_view text() const { return {bytes_.data() + begin_, end_ - begin_}; }
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  /// Whether nothing follows text().
  [[nodiscard]] bool ended() const { return ended_; }
  [[nodiscard]] double fraction_read() const { return source_->fraction_read(); }

  /// All of text() if the line does not end within it.
  [[nodiscard]] std::string_view first_line() const {
    const char* begin = bytes_.data() + begin_;
    return {begin, clean::find_line_end(begin, bytes_.data() + end_)};
  }

  /// Drops `size` bytes, which are `lines` lines with their endings.
  void drop(std::size_t size, std::uint64_t lines) {
    begin_ += size;
    line_number_ += lines;
  }

  /// Drops `size` bytes and the ending after them, which make `lines` lines.
  void drop_line(std::size_t size, std::uint64_t lines = 1) {
    drop(size, lines);
    if (begin_ == end_) return;
    begin_ += text().starts_with("\r\n") ? 2U : 1U;
  }

  /// Adds to text(), and moves it. The caller keeps text() from growing without bound.
  /// It reads on to a line ending or a full step, since the caller scans an unfinished line afresh
  /// each time, and a source may give a byte at a time.
  void read_more() {
    const bool after_cr = begin_ == end_ && bytes_[end_ - 1] == '\r';
    const std::size_t size = end_ - begin_;
    std::memmove(bytes_.data() + clean::padding, bytes_.data() + begin_, size);
    begin_ = clean::padding;
    end_ = begin_ + size;
    bytes_.resize(std::max(bytes_.size(), end_ + step + clean::padding));
    const std::size_t full = end_ + step;
    for (bool has_ending = false; !has_ending && !ended_ && end_ < full;) {
      char* const added = bytes_.data() + end_;
      const std::size_t count = source_->read({added, full - end_});
      ended_ = count == 0;
      end_ += count;
      std::memset(added + count, 0, clean::padding);
      has_ending = clean::find_line_end(added, added + count) != added + count;
    }
    if (after_cr && bytes_[begin_] == '\n') ++begin_;
  }

  /// Puts decode_text() on top of the source. Call it once, before anything is read.
  void decode(const std::string& name) {
    source_ = decode_text(std::exchange(source_, memory_source({})), name);
  }

 private:
  /// Small enough that the bytes are still in the cache when they are parsed.
  static constexpr std::size_t step = std::size_t{1} << 17;

  std::unique_ptr<Source> source_;
  std::vector<char> bytes_ = std::vector<char>(2 * clean::padding);
  std::size_t begin_ = clean::padding;
  std::size_t end_ = clean::padding;
  std::uint64_t line_number_ = 1;
  bool ended_ = false;
};

}  // namespace bitprobe
