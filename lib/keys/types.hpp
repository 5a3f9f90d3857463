#pragma once

#include <bitprobe/keys/key.hpp>
#include <bitprobe/keys/record.hpp>

// What tables and sketches need to know of a key type.

namespace bitprobe {

[[nodiscard]] constexpr bool is_known(KeyType type) { return type <= KeyType::domain; }

/// The universe of a plan, which has no keys to go by. 0 for text and names.
[[nodiscard]] constexpr unsigned usual_bits(KeyType type) {
  if (is_textual(type)) return 0;
  return type == KeyType::ip ? 32 : (type == KeyType::hex ? 128 : 64);
}

/// Of a record of the form `number` or `bytes`.
[[nodiscard]] inline Key key_of(KeyType type, const KeyRecord& record) {
  return record.form == KeyRecord::Form::number ? Key::from_number(type, record.number)
                                                : Key::from_bytes(type, record.bytes);
}

}  // namespace bitprobe
