#pragma once

#include <string>

namespace bitprobe::http {

/// The scheme, host and port, in one spelling. Empty unless it is a valid URL of HTTP or HTTPS.
[[nodiscard]] std::string origin_of(const std::string& url);

/// `url` with the user and password of `given`, if both are of one origin and `url` has no user.
/// Only some releases of libcurl carry them over a redirect, and only over a relative one.
[[nodiscard]] std::string with_login_of(const std::string& given, const std::string& url);

}  // namespace bitprobe::http
