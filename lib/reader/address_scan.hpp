#pragma once

#include <bitprobe/base/uint128.hpp>

#include <string_view>
#include <vector>

namespace bitprobe {

/// Appends Key::number() of each address in `text`, wherever it stands. It takes linear time, and
/// needs the padding of clean_line.hpp around `text`. docs/key-files.md says what counts as one.
void find_addresses(std::string_view text, std::vector<Uint128>& numbers);

}  // namespace bitprobe
