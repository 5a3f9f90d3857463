#include "reader/source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include "base/fail.hpp"

namespace bitprobe {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_bytes = std::size_t{1} << 16;

class FileSource final : public Source {
 public:
  FileSource(const std::string& path, std::string name)
      : name_(std::move(name)),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) refuse("cannot open ");
    struct stat status{};
    if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  }
  ~FileSource() override { ::close(descriptor_); }

  std::size_t read(std::span<char> out) override {
    for (;;) {
      const ssize_t count = ::read(descriptor_, out.data(), out.size());
      if (count >= 0) {
        done_ += count;
        return static_cast<std::size_t>(count);
      }
      if (errno == EAGAIN) {  // The parent process left the pipe non-blocking.
        pollfd wanted{descriptor_, POLLIN, 0};
        ::poll(&wanted, 1, -1);
      } else if (errno != EINTR) {
        refuse("cannot read ");
      }
    }
  }

  [[nodiscard]] double fraction_read() const noexcept override {
    return size_ == 0 ? 0 : std::min(1.0, static_cast<double>(done_) / static_cast<double>(size_));
  }

 private:
  [[noreturn]] void refuse(const char* action) const {
    fail(ErrorCode::io, action, name_, ": ", std::generic_category().message(errno));
  }

  std::string name_;
  int descriptor_;
  off_t size_ = 0;
  off_t done_ = 0;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(std::string_view content) : content_(content) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t count = content_.copy(out.data(), out.size(), done_);
    done_ += count;
    return count;
  }

  [[nodiscard]] double fraction_read() const noexcept override {
    return content_.empty() ? 0 : static_cast<double>(done_) / static_cast<double>(content_.size());
  }

 private:
  std::string_view content_;
  std::size_t done_ = 0;
};

/// A source that draws on another.
class Filter : public Source {
 public:
  explicit Filter(std::unique_ptr<Source> inner) : inner_(std::move(inner)) {}
  [[nodiscard]] double fraction_read() const noexcept override { return inner_->fraction_read(); }

 protected:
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

/// Shows the first bytes of a source without using them up.
class PeekSource final : public Filter {
 public:
  explicit PeekSource(std::unique_ptr<Source> inner) : Filter(std::move(inner)) {
    while (size_ < head_.size() && head().find_first_of("\r\n") == std::string_view::npos) {
      const std::size_t count = pull(std::span(head_).subspan(size_));
      if (count == 0) break;
      size_ += count;
    }
  }

  [[nodiscard]] std::string_view head() const { return {head_.data() + used_, size_ - used_}; }
  void skip(std::size_t count) { used_ += count; }

  std::size_t read(std::span<char> out) override {
    if (used_ == size_) return pull(out);
    const std::size_t count = head().copy(out.data(), out.size());
    skip(count);
    return count;
  }

 private:
  std::array<char, 512> head_{};
  std::size_t size_ = 0;
  std::size_t used_ = 0;
};

/// Reads every member of a gzip file, as `gzip -d` does.
class GzipSource final : public Filter {
 public:
  GzipSource(std::unique_ptr<Source> inner, std::string name)
      : Filter(std::move(inner)), name_(std::move(name)) {
    constexpr int gzip_only = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_only) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  std::size_t read(std::span<char> out) override {
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    for (;;) {
      // Tapes and some archivers pad the last member with zeros.
      for (; between_members_ && stream_.avail_in > 0 && *stream_.next_in == 0;
           --stream_.avail_in) {
        ++stream_.next_in;
      }
      if (stream_.avail_in > 0) between_members_ = false;
      if (!between_members_) inflate_some();
      if (stream_.avail_out < out.size()) return out.size() - stream_.avail_out;
      if (stream_.avail_in > 0) continue;
      stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
      stream_.avail_in = static_cast<uInt>(pull(input_));
      if (stream_.avail_in > 0) continue;
      if (between_members_) return 0;
      fail(ErrorCode::damaged, name_, ": the gzip data is cut short");
    }
  }

 private:
  void inflate_some() {
    const int status = inflate(&stream_, Z_SYNC_FLUSH);
    if (status == Z_STREAM_END) {
      inflateReset(&stream_);
      between_members_ = true;
    } else if (status != Z_OK && status != Z_BUF_ERROR) {
      fail(ErrorCode::damaged, name_, ": the gzip data is damaged (",
           stream_.msg != nullptr ? stream_.msg : zError(status), ')');
    }
  }

  std::string name_;
  z_stream stream_{};
  std::array<char, chunk_bytes> input_{};
  bool between_members_ = false;
};

class Utf16Source final : public Filter {
 public:
  Utf16Source(std::unique_ptr<Source> inner, std::string name, bool big_endian)
      : Filter(std::move(inner)), name_(std::move(name)), high_byte_(big_endian ? 0 : 1) {}

  std::size_t read(std::span<char> out) override {
    while (used_ == text_.size()) {
      if (!convert_some()) return 0;
    }
    const std::size_t count = text_.copy(out.data(), out.size(), used_);
    used_ += count;
    return count;
  }

 private:
  bool convert_some() {
    const std::size_t count = pull(std::span(input_).subspan(held_));
    if (count == 0 && (held_ != 0 || lead_ != 0)) refuse("ends in the middle of a character");
    text_.clear();
    used_ = 0;
    const std::size_t size = held_ + count;
    for (std::size_t at = 0; at + 1 < size; at += 2) {
      put(static_cast<unsigned char>(input_[at + high_byte_]) << 8 |
          static_cast<unsigned char>(input_[at + 1 - high_byte_]));
    }
    held_ = size % 2;
    if (held_ != 0) input_[0] = input_[size - 1];
    return count != 0;
  }

  void put(int unit) {
    const bool trails = (unit & 0xfc00) == 0xdc00;
    if (trails != (lead_ != 0)) refuse("has half of a surrogate pair");
    if ((unit & 0xfc00) == 0xd800) {
      lead_ = unit;
      return;
    }
    const int point = trails ? 0x10000 + ((lead_ & 0x3ff) << 10 | (unit & 0x3ff)) : unit;
    lead_ = 0;
    line_ += point == '\r' || (point == '\n' && previous_ != '\r') ? 1 : 0;
    previous_ = point;
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto size = static_cast<std::size_t>(utf8proc_encode_char(point, bytes.data()));
    text_.append(reinterpret_cast<const char*>(bytes.data()), size);
  }

  [[noreturn]] void refuse(const char* cause) const {
    fail(ErrorCode::damaged, name_, ':', line_, ": the UTF-16 text ", cause);
  }

  std::string name_;
  std::size_t high_byte_;
  std::array<char, chunk_bytes> input_{};
  std::size_t held_ = 0;
  int lead_ = 0;
  int previous_ = 0;
  std::uint64_t line_ = 1;
  std::string text_;
  std::size_t used_ = 0;
};

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  std::string_view refusal;
};

constexpr std::string_view gzip_mark = "\x1f\x8b\x08";

constexpr std::array<Signature, 17> signatures = {{
    {0, gzip_mark, "gzip within gzip; unpack it once first"},
    {0, "PK\x03\x04", "a zip archive or a workbook (xlsx, ods); unpack it, or export it as CSV"},
    {0, "PK\x05\x06", "an empty zip archive"},
    {0, "\xd0\xcf\x11\xe0\xa1\xb1", "an Excel workbook (xls) or Office file; export it as CSV"},
    {4, "1AY&SY", "a bzip2 archive; pipe it through bzcat"},
    {0, "\xfd\x37zXZ\0"sv, "an xz archive; pipe it through xzcat"},
    {0, "\x28\xb5\x2f\xfd", "a zstd archive; pipe it through zstdcat"},
    {0, "\x04\x22\x4d\x18", "an lz4 archive; pipe it through lz4cat"},
    {0, "\x1f\x9d\x90", "a compress (.Z) archive; pipe it through zcat"},
    {0, "7z\xbc\xaf\x27\x1c", "a 7z archive; unpack it first"},
    {0, "Rar!\x1a\x07", "a rar archive; unpack it first"},
    {257, "ustar\0"sv, "a tar archive; unpack it first"},
    {257, "ustar  \0"sv, "a tar archive; unpack it first"},
    {0, "SQLite format 3\0"sv, "an SQLite database; export the column as CSV"},
    {0, "PAR1\x15", "a Parquet file; export the column as CSV"},
    {0, "\xff\xfe\0\0"sv, "UTF-32 text; save it as UTF-8"},
    {0, "\0\0\xfe\xff"sv, "UTF-32 text; save it as UTF-8"},
}};

/// Whether every other byte is zero, as in UTF-16 text in a Latin script.
bool looks_like_utf16(std::string_view head) {
  head = head.substr(0, 64);
  if (head.size() < 8) return false;
  for (std::size_t i = 1; i < head.size(); ++i) {
    if ((head[i] == '\0') == (head[i - 1] == '\0')) return false;
  }
  return true;
}

/// What `head` is the start of, if that is not a key file.
std::string_view foreign_format(std::string_view head) {
  const auto has = [&](std::size_t offset, std::string_view bytes) {
    return head.size() >= offset && head.substr(offset).starts_with(bytes);
  };
  if (has(0, "BITPROBE") && has(9, "\0\0\0"sv)) {
    return "a bitprobe table or sketch, not a key file; `bitprobe dump` lists a table's keys";
  }
  for (const Signature& signature : signatures) {
    if (has(signature.offset, signature.bytes)) return signature.refusal;
  }
  return looks_like_utf16(head) ? "UTF-16 text without a byte-order mark; save it as UTF-8" : "";
}

}  // namespace

std::unique_ptr<Source> open_source(const std::string& path, const std::string& name) {
  return std::make_unique<FileSource>(path, name);
}

std::unique_ptr<Source> memory_source(std::string_view content) {
  return std::make_unique<MemorySource>(content);
}

std::unique_ptr<Source> decode_text(std::unique_ptr<Source> source, const std::string& name) {
  auto text = std::make_unique<PeekSource>(std::move(source));
  if (text->head().starts_with(gzip_mark)) {
    text = std::make_unique<PeekSource>(std::make_unique<GzipSource>(std::move(text), name));
  }
  const std::string_view head = text->head();
  if (const std::string_view format = foreign_format(head); !format.empty()) {
    fail(ErrorCode::unsupported, name, " is ", format);
  }
  if (head.starts_with("\xff\xfe") || head.starts_with("\xfe\xff")) {
    text->skip(2);
    return std::make_unique<Utf16Source>(std::move(text), name, head.front() == '\xfe');
  }
  while (text->head().starts_with("\xef\xbb\xbf")) text->skip(3);
  return text;
}

}  // namespace bitprobe
