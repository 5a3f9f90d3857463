#pragma once

#include <bitprobe/http/source.hpp>

#include <curl/curl.h>

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "http/reply.hpp"

namespace bitprobe::http {

/// One request after another, on one handle of libcurl.
class Transfer {
 public:
  /// The options must outlive it.
  explicit Transfer(const HttpOptions& options);
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;
  ~Transfer() = default;

  [[nodiscard]] CURL* handle() const noexcept { return handle_.get(); }

  /// Sets the handle up for a read. With `is_trusted`, the caller's headers go along. `known` must
  /// outlive the request, and may be set meanwhile.
  void prepare(const std::string& url, bool is_trusted, const ByteSource::Read& read,
               const std::optional<FileVersion>& known);

  /// Once libcurl has ended the request. After `take`, the read is filled as far as the file goes.
  [[nodiscard]] Verdict verdict(CURLcode result) const;

  [[nodiscard]] const FileVersion& version() const noexcept { return head_.version(); }
  [[nodiscard]] std::uint64_t body_bytes() const noexcept { return body_bytes_; }
  /// Where a redirect leads, and what Retry-After says. Empty and 0 without those.
  [[nodiscard]] std::string location() const;
  [[nodiscard]] std::int64_t seconds_to_wait() const;

 private:
  template <typename Value>
  void set(CURLoption option, Value value) const;
  void add_header(const std::string& header);
  [[nodiscard]] Verdict verdict_on_failure(CURLcode result) const;

  /// Each returns false to end the request at once.
  [[nodiscard]] bool take_line(std::string_view line);
  [[nodiscard]] bool take_body(std::string_view bytes);

  template <bool (Transfer::*take)(std::string_view)>
  static std::size_t on_data(char* data, std::size_t, std::size_t size, void* self) noexcept;

  const HttpOptions& options_;
  const std::optional<FileVersion>* known_ = nullptr;
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{nullptr,
                                                                       curl_slist_free_all};
  std::array<char, CURL_ERROR_SIZE> message_{};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle_;

  ByteSource::Read read_;
  ReplyHead head_;
  std::uint64_t head_bytes_ = 0;
  std::uint64_t body_bytes_ = 0;
  /// That on the head, once it is whole.
  std::optional<Verdict> verdict_;
};

}  // namespace bitprobe::http
