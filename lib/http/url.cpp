#include "http/url.hpp"

#include <curl/curl.h>

#include <memory>
#include <optional>

#include "base/ascii.hpp"
#include "base/url.hpp"

namespace bitprobe::http {
namespace {

class ParsedUrl {
 public:
  explicit ParsedUrl(const std::string& url) {
    if (!is_http_url(url) || url.find('\0') != url.npos || !set(CURLUPART_URL, url)) url_.reset();
  }

  /// Nothing if the URL lacks the part, or is none of HTTP or HTTPS.
  [[nodiscard]] std::optional<std::string> get(CURLUPart part, unsigned flags = 0) const {
    char* text = nullptr;
    if (!url_ || curl_url_get(url_.get(), part, &text, flags) != CURLUE_OK) return std::nullopt;
    const std::unique_ptr<char, decltype(&curl_free)> owned(text, curl_free);
    return text;
  }

  bool set(CURLUPart part, const std::string& text) {
    return url_ && curl_url_set(url_.get(), part, text.c_str(), 0) == CURLUE_OK;
  }

 private:
  std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> url_{curl_url(), curl_url_cleanup};
};

}  // namespace

std::string origin_of(const std::string& url) {
  const ParsedUrl parsed(url);
  std::string origin;
  for (const CURLUPart part : {CURLUPART_SCHEME, CURLUPART_HOST, CURLUPART_PORT}) {
    const auto text = parsed.get(part, CURLU_DEFAULT_PORT);
    if (!text) return "";
    origin.append(ascii_lower(*text)).push_back(' ');
  }
  return origin;
}

std::string with_login_of(const std::string& given, const std::string& url) {
  const ParsedUrl source(given);
  ParsedUrl target(url);
  if (origin_of(url) != origin_of(given) || target.get(CURLUPART_USER)) return url;
  bool changed = false;
  for (const CURLUPart part : {CURLUPART_USER, CURLUPART_PASSWORD}) {
    if (const auto text = source.get(part)) changed |= target.set(part, *text);
  }
  return changed ? target.get(CURLUPART_URL).value_or(url) : url;
}

}  // namespace bitprobe::http
