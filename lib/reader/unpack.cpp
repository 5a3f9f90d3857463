#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <array>
#include <new>

#include "base/fail.hpp"
#include "reader/decoders.hpp"

namespace bitprobe {
namespace {

/// The most that `zstd --long=31` needs. A window is touched only as it fills.
constexpr int window_log = 31;

/// What one call of a library did.
struct Step {
  std::size_t input_left;
  std::size_t output_left;
  /// A stream ended, and its checksum was right.
  bool ended;
};

/// The loop that all four formats share: streams follow one another, as `cat` joins them.
class Unpacker : public Filter {
 public:
  Unpacker(std::unique_ptr<Source> inner, std::string name, const char* format)
      : Filter(std::move(inner)), name_(std::move(name)), format_(format) {}

  std::size_t read(std::span<char> out) final {
    for (;;) {
      // Tapes and some archivers pad a stream with zeros.
      while (between_streams_ && !input_.empty() && input_.front() == 0) input_ = input_.subspan(1);
      if (between_streams_ && !input_.empty()) {
        start_stream();
        between_streams_ = false;
      }
      if (!between_streams_) {
        const Step step = unpack_some(input_, out);
        input_ = input_.last(step.input_left);
        between_streams_ = step.ended;
        if (step.output_left < out.size()) return out.size() - step.output_left;
      }
      if (!input_.empty()) continue;
      input_ = std::span(buffer_).first(pull(buffer_));
      if (!input_.empty()) continue;
      if (between_streams_) return 0;
      fail(ErrorCode::damaged, name_, ": the ", format_, " data is cut short");
    }
  }

 protected:
  virtual void start_stream() = 0;
  virtual Step unpack_some(std::span<char> in, std::span<char> out) = 0;

  [[noreturn]] void refuse(std::string_view cause) const {
    fail(ErrorCode::damaged, name_, ": the ", format_, " data is damaged (", cause, ')');
  }

  /// Points a stream of zlib, liblzma or libbz2, whose fields are named alike, at the buffers.
  template <typename Stream>
  static void aim(Stream& stream, std::span<char> in, std::span<char> out) {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(in.data());
    stream.avail_in = static_cast<unsigned>(in.size());
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
    stream.avail_out = static_cast<unsigned>(out.size());
  }

 private:
  std::string name_;
  const char* format_;
  std::array<char, chunk_bytes> buffer_{};
  std::span<char> input_;
  bool between_streams_ = true;
};

class Gzip final : public Unpacker {
 public:
  using Unpacker::Unpacker;
  ~Gzip() override { inflateEnd(&stream_); }

 private:
  void start_stream() override {
    constexpr int gzip_only = 16;
    if (inflateReset(&stream_) == Z_OK) return;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_only) != Z_OK) throw std::bad_alloc();
  }

  Step unpack_some(std::span<char> in, std::span<char> out) override {
    aim(stream_, in, out);
    const int status = inflate(&stream_, Z_SYNC_FLUSH);
    if (status != Z_OK && status != Z_BUF_ERROR && status != Z_STREAM_END) {
      refuse(stream_.msg != nullptr ? stream_.msg : zError(status));
    }
    return {stream_.avail_in, stream_.avail_out, status == Z_STREAM_END};
  }

  z_stream stream_{};
};

class Zstd final : public Unpacker {
 public:
  using Unpacker::Unpacker;
  ~Zstd() override { ZSTD_freeDCtx(context_); }

 private:
  void start_stream() override {
    if (context_ != nullptr) return;
    context_ = ZSTD_createDCtx();
    if (context_ == nullptr) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, window_log);
  }

  Step unpack_some(std::span<char> in, std::span<char> out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_, &to, &from);
    if (ZSTD_isError(status) != 0) refuse(ZSTD_getErrorName(status));
    return {in.size() - from.pos, out.size() - to.pos, status == 0};
  }

  ZSTD_DCtx* context_ = nullptr;
};

class Xz final : public Unpacker {
 public:
  using Unpacker::Unpacker;
  ~Xz() override { lzma_end(&stream_); }

 private:
  void start_stream() override {
    constexpr std::uint64_t memory = std::uint64_t{1} << window_log;
    if (lzma_stream_decoder(&stream_, memory, LZMA_TELL_UNSUPPORTED_CHECK) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }

  Step unpack_some(std::span<char> in, std::span<char> out) override {
    aim(stream_, in, out);
    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status == LZMA_MEMLIMIT_ERROR) refuse("it asks for a window of over 2 GiB");
    if (status == LZMA_FORMAT_ERROR) refuse("other bytes follow it");
    if (status != LZMA_OK && status != LZMA_BUF_ERROR && status != LZMA_STREAM_END) {
      refuse("a checksum or a block is wrong");
    }
    return {stream_.avail_in, stream_.avail_out, status == LZMA_STREAM_END};
  }

  lzma_stream stream_{};
};

class Bzip2 final : public Unpacker {
 public:
  using Unpacker::Unpacker;
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  void start_stream() override {
    BZ2_bzDecompressEnd(&stream_);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  Step unpack_some(std::span<char> in, std::span<char> out) override {
    aim(stream_, in, out);
    const int status = BZ2_bzDecompress(&stream_);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status == BZ_DATA_ERROR_MAGIC) refuse("other bytes follow it");
    if (status != BZ_OK && status != BZ_STREAM_END) refuse("a checksum or a block is wrong");
    return {stream_.avail_in, stream_.avail_out, status == BZ_STREAM_END};
  }

  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Source> unpack(Packing packing, std::unique_ptr<Source> packed,
                               const std::string& name) {
  switch (packing) {
    case Packing::gzip:
      return std::make_unique<Gzip>(std::move(packed), name, "gzip");
    case Packing::zstd:
      return std::make_unique<Zstd>(std::move(packed), name, "zstd");
    case Packing::xz:
      return std::make_unique<Xz>(std::move(packed), name, "xz");
    default:
      return std::make_unique<Bzip2>(std::move(packed), name, "bzip2");
  }
}

}  // namespace bitprobe
