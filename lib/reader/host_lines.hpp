#pragma once

#include <string_view>

#include "reader/cells.hpp"

namespace bitprobe {

/// Whether `line` is an address and one or more names.
[[nodiscard]] bool is_hosts_line(std::string_view line);

/// The lines of a list of host names: bare names, hosts lines, Adblock rules and their comments.
class HostLines {
 public:
  HostLines(Reading& reading, Rejects& rejects, Cells& cells)
      : reading_(reading), rejects_(rejects), cells_(cells) {}

  /// Takes the line at hand.
  void take();

  /// Whether a line that is a name in normal form needs no more than to be a key.
  [[nodiscard]] bool takes_plain_names() const { return !has_adblock_header_; }

 private:
  [[nodiscard]] bool take_adblock(std::string_view text);
  void take_names(std::string_view names);

  Reading& reading_;
  Rejects& rejects_;
  Cells& cells_;
  bool is_adblock_ = false;
  bool has_adblock_header_ = false;
};

}  // namespace bitprobe
