#pragma once

#include <cstdint>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// What one call of a list decoder may spend. A job estimated above a limit is refused with
/// ErrorCode::too_large.
struct DecodeLimits {
  /// In units of about a nanosecond of one core: a field operation or a table look-up.
  double max_operations = 2e11;
  double max_bytes = 4.0 * (1 << 30);
  /// 0 means one per core. The result does not depend on it.
  unsigned threads = 0;
};

/// A complete list of messages, in rising order.
template <typename Message>
struct DecodedList {
  std::vector<Message> messages;
  /// How many messages the decoder put to an exact count.
  std::uint64_t candidates = 0;
};

}  // namespace bitprobe
#pragma GCC visibility pop
