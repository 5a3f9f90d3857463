#include "http/transfer.hpp"

#include <algorithm>
#include <cmath>
#include <new>

namespace bitprobe::http {
namespace {

using Step = Verdict::Step;

/// Of a head, and of a body that is read only so that its connection can be used again.
constexpr std::uint64_t most_idle_bytes = 64 << 10;

}  // namespace

template <typename Value>
void Transfer::set(CURLoption option, Value value) const {
  const CURLcode result = curl_easy_setopt(handle(), option, value);
  if (result != CURLE_OK)
    throw Error(ErrorCode::io, std::string("libcurl: ") + curl_easy_strerror(result));
}

template <bool (Transfer::*take)(std::string_view)>
std::size_t Transfer::on_data(char* data, std::size_t, std::size_t size, void* self) noexcept {
  try {
    return (static_cast<Transfer*>(self)->*take)({data, size}) ? size : 0;
  } catch (const std::exception&) {
    return 0;
  }
}

/// libcurl verifies certificates and host names, and follows no redirect, unless told otherwise.
Transfer::Transfer(const HttpOptions& options)
    : options_(options), handle_(curl_easy_init(), curl_easy_cleanup) {
  if (!handle_) throw std::bad_alloc();
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_USERAGENT, "bitprobe");
  set(CURLOPT_PIPEWAIT, 1L);
  set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
  set(CURLOPT_ERRORBUFFER, message_.data());
  set(CURLOPT_HEADERFUNCTION, &on_data<&Transfer::take_line>);
  set(CURLOPT_HEADERDATA, this);
  set(CURLOPT_WRITEFUNCTION, &on_data<&Transfer::take_body>);
  set(CURLOPT_WRITEDATA, this);
  if (options.ca_file.empty()) return;
  set(CURLOPT_CAINFO, options.ca_file.c_str());
  // Not every TLS library has such a folder.
  curl_easy_setopt(handle(), CURLOPT_CAPATH, nullptr);
}

void Transfer::add_header(const std::string& header) {
  curl_slist* longer = curl_slist_append(headers_.get(), header.c_str());
  if (longer == nullptr) throw std::bad_alloc();
  if (!headers_) headers_.reset(longer);
}

void Transfer::prepare(const std::string& url, bool is_trusted, const ByteSource::Read& read,
                       const std::optional<FileVersion>& known) {
  known_ = &known;
  read_ = read;
  head_ = {};
  head_bytes_ = body_bytes_ = 0;
  verdict_.reset();
  headers_.reset();
  add_header("Accept-Encoding: identity");
  // A weak tag never matches.
  if (known && known->tag.starts_with('"')) add_header("If-Match: " + known->tag);
  for (std::size_t i = 0; is_trusted && i < options_.headers.size(); ++i)
    add_header(options_.headers[i]);
  const std::string range =
      std::to_string(read.offset) + '-' + std::to_string(read.offset + read.into.size() - 1);
  const double seconds = options_.timeout_seconds + static_cast<double>(read.into.size()) / 16384;
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_RANGE, range.c_str());
  set(CURLOPT_HTTPHEADER, headers_.get());
  set(CURLOPT_TIMEOUT_MS, std::lround(std::ceil(1000 * seconds)));
}

bool Transfer::take_line(std::string_view line) {
  head_bytes_ += line.size();
  if (head_bytes_ > most_idle_bytes) {
    verdict_ = {Step::give_up, "the head of the server's reply has no end"};
  } else if (!verdict_ && head_.add(line)) {
    verdict_ = head_.judge({read_.offset, read_.into.size()}, *known_);
  }
  return !verdict_ || verdict_->step != Step::give_up;
}

bool Transfer::take_body(std::string_view bytes) {
  const std::uint64_t start = body_bytes_;
  body_bytes_ += bytes.size();
  if (!verdict_ || verdict_->step != Step::take) return body_bytes_ <= most_idle_bytes;
  if (body_bytes_ > read_.into.size()) {
    verdict_ = {Step::give_up, "the server sent more bytes than were asked for"};
    return false;
  }
  std::ranges::copy(std::as_bytes(std::span(bytes)), read_.into.subspan(start).begin());
  return true;
}

Verdict Transfer::verdict(CURLcode result) const {
  if (verdict_ && verdict_->step != Step::take) return *verdict_;
  if (result != CURLE_OK) return verdict_on_failure(result);
  if (verdict_ &&
      body_bytes_ == std::min<std::uint64_t>(read_.into.size(), version().size - read_.offset)) {
    return {};
  }
  return verdict_on_failure(CURLE_PARTIAL_FILE);
}

/// libcurl's longer message can hold a proxy's password, so it is shown only for certificates.
Verdict Transfer::verdict_on_failure(CURLcode result) const {
  const std::string cause = curl_easy_strerror(result);
  switch (result) {
    case CURLE_OPERATION_TIMEDOUT:
      return {Step::retry, "the request timed out"};
    case CURLE_PARTIAL_FILE:
    case CURLE_GOT_NOTHING:
    case CURLE_RECV_ERROR:
    case CURLE_SEND_ERROR:
    case CURLE_HTTP2:
    case CURLE_HTTP2_STREAM:
      return {Step::retry, "the server's reply was cut short"};
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_CONNECT:
    case CURLE_SSL_CONNECT_ERROR:
      // A server that has answered before may be restarting.
      return {known_->has_value() ? Step::retry : Step::give_up, "cannot connect: " + cause};
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
      return {Step::give_up,
              std::string("the server's certificate cannot be verified: ") + message_.data()};
    default:
      return {Step::give_up, "the request failed: " + cause};
  }
}

std::string Transfer::location() const {
  const char* url = nullptr;
  curl_easy_getinfo(handle(), CURLINFO_REDIRECT_URL, &url);
  return url != nullptr ? url : "";
}

std::int64_t Transfer::seconds_to_wait() const {
  curl_off_t seconds = 0;
  curl_easy_getinfo(handle(), CURLINFO_RETRY_AFTER, &seconds);
  return std::max<curl_off_t>(seconds, 0);
}

}  // namespace bitprobe::http
