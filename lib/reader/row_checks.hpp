#pragma once

#include <string>
#include <string_view>

#include "reader/columns.hpp"
#include "reader/rejects.hpp"

namespace bitprobe {

/// Looks at the row at hand for signs that its cells are not where the columns say.
class RowChecks {
 public:
  RowChecks(Reading& reading, Rejects& rejects, const Columns& columns)
      : reading_(reading), rejects_(rejects), columns_(columns) {}

  /// Whether it has the name of the key's column, and another of the header's names.
  [[nodiscard]] bool is_header(const Row& row) const;

  /// Whether the row's key is to be taken. If not, the row has been dealt with.
  [[nodiscard]] bool admit(const Row& row);

  /// For a row with a quoted cell of several lines, which a stray quote may have joined.
  void check_line_breaks(const Row& row);

  /// For a line that is dropped as a comment, but may be a row whose first cell starts like one.
  void check_comment();

 private:
  [[nodiscard]] std::string fault_of(const Row& row) const;
  [[nodiscard]] bool has_rows_within(const Row& row);
  [[nodiscard]] bool admit_first(const Row& row);
  void check_text_row(const Row& row);

  Reading& reading_;
  Rejects& rejects_;
  const Columns& columns_;
  const ReadOptions& options_ = reading_.options;
  const char delimiter_ = columns_.dialect.delimiter;
  const bool is_text_ = options_.type == KeyType::text;
  Row scratch_;
};

}  // namespace bitprobe
