#include "keyset/widths.hpp"

#include "base/fail.hpp"
#include "keyset/universe.hpp"

namespace bitprobe {

void KeyWidths::add_wide(std::uint64_t bits) {
  if (asked_ != 0 && bits > asked_) {
    fail(ErrorCode::bad_key, "a key of ", bits, " bits lies outside the universe of ", asked_,
         " bits that `universe_bits` set");
  }
  if (bits > max_universe_bits) {
    fail(ErrorCode::bad_key, "a key has ", bits, " bits, and the limit is ", max_universe_bits);
  }
  const auto rounded = static_cast<unsigned>(divide_up(bits, 32) * 32);
  const unsigned needed = rounded == 96 ? 128 : rounded;
  if (needed > widest_) {
    runner_up_ = std::exchange(widest_, needed);
    widest_keys_ = 0;
    first_widest_ = keys_ + 1;
    origin_.clear();
  }
  if (needed == widest_) {
    ++widest_keys_;
  } else {
    runner_up_ = needed;
  }
}

void KeyWidths::review(const Resources& resources) const {
  const std::string origin = origin_.empty() ? concat("key number ", first_widest_) : origin_;
  const double padding =
      static_cast<double>(keys_) * (universe_bits() / 8.0) - static_cast<double>(own_bytes_);
  if (padding > static_cast<double>(resources.max_size)) {
    fail(ErrorCode::too_large, asked_ != 0 ? "`universe_bits`" : origin + ": this key",
         " widens all ", keys_, " keys to ", universe_bits(), " bits, which adds ",
         format_size(padding), ", over the limit of ",
         format_size(static_cast<double>(resources.max_size)), "; ",
         asked_ != 0 ? "lower it" : "remove it", ", or raise `max_size`");
  }
  const bool few = widest_keys_ == 1 ? keys_ >= 10 : widest_keys_ * 1000 <= keys_;
  if (asked_ != 0 || widest_ <= 32 || !few || !resources.notice) return;
  resources.notice(
      concat(origin,
             widest_keys_ == 1 ? ": this key widens"
                               : concat(": this key and ", widest_keys_ - 1, " more widen"),
             " the other ", keys_ - widest_keys_, " from ", std::max(runner_up_, 32U), " to ",
             widest_, " bits; `universe_bits=", widest_, "` says that this is meant"));
}

}  // namespace bitprobe
