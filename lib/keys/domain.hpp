#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "keys/spelling.hpp"

// Host names. The normal form is lower-case ASCII with no final dot.

namespace bitprobe {

/// In bytes of the normal form (RFC 1035).
inline constexpr std::size_t longest_domain = 253;

[[nodiscard]] bool is_normal_domain(std::string_view name);

/// "a.example" for "*.a.example" and ".a.example". Otherwise `text`.
[[nodiscard]] inline std::string_view without_wildcard(std::string_view text) {
  return text.substr(text.starts_with("*.") ? 2 : (text.starts_with('.') ? 1 : 0));
}

/// Turns `name` into its normal form, which is a piece of it or of `scratch`.
[[nodiscard]] Cause normalise_domain(std::string_view& name, std::string& scratch);

}  // namespace bitprobe
