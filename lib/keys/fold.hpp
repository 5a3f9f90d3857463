#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

// What a table needs to know of fold_text(), beside its result.

namespace bitprobe {

/// The major and the minor number. Zeros stand for a version that is not known.
using UnicodeVersion = std::array<std::uint8_t, 2>;

inline constexpr UnicodeVersion settled_unicode{15, 0};

/// Such as "15.0", or empty for zeros.
[[nodiscard]] std::string version_name(UnicodeVersion version);

/// The version that fold_text() follows: the settled one, or that of utf8proc if it is older.
[[nodiscard]] UnicodeVersion fold_version() noexcept;

/// Whether `text` has a code point that fold_text() keeps from utf8proc, since its versions from
/// Unicode 15.0 on may disagree about it.
[[nodiscard]] bool has_unsettled_point(std::string_view text) noexcept;

[[nodiscard]] bool is_ascii(std::string_view text) noexcept;

}  // namespace bitprobe
