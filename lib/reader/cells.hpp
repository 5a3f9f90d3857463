#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "keys/spelling.hpp"
#include "reader/rejects.hpp"

namespace bitprobe {

/// Turns the key's cell of the line at hand into records, or hands the line to Rejects.
class Cells {
 public:
  Cells(Reading& reading, Rejects& rejects) : reading_(reading), rejects_(rejects) {}

  void take(std::string_view cell);

  /// The same for a key other than text, where the scanners of clean_line.hpp have failed.
  void take_spelled(std::string_view cell);

  /// For ReadOptions::last_column or count_column, whose cell is `second`.
  void take_range(std::string_view first, std::string_view second);

 private:
  void take_text(std::string_view cell);
  void take_addresses(std::string_view cell);
  [[nodiscard]] bool take_clean(std::string_view cell);
  void add_parsed(std::string_view cell);
  [[nodiscard]] bool check_groups(std::string_view cell);

  Reading& reading_;
  Rejects& rejects_;
  ParsedKey key_;
  std::string padded_;
  std::vector<Uint128> addresses_;
};

}  // namespace bitprobe
