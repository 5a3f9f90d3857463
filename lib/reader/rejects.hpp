#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "keys/spelling.hpp"
#include "reader/reading.hpp"

namespace bitprobe {

/// What databases and data frames export for a missing value.
[[nodiscard]] bool is_null(std::string_view text);

/// What becomes of the line at hand when it gives no key: a title, a non-member, a skipped line or
/// an error.
class Rejects {
 public:
  explicit Rejects(Reading& reading) : reading_(reading) {}

  /// For a line that holds no key and is no error.
  void pass_over() {
    Batch& batch = reading_.batch;
    if (reading_.options.queries && !batch.line_has_record()) batch.add(Batch::Form::invalid);
  }

  /// The same, counted in a notice.
  void pass_over(Oddity oddity) {
    reading_.remark(oddity);
    pass_over();
  }

  /// Its cell is `text`, which is not a key.
  void bad_key(std::string_view text, Cause cause);

  /// Its syntax is broken, which even a query does not accept.
  void bad_line(const std::string& cause);

  /// It ends before the column.
  void short_row(const std::string& cause);

  /// No later line is a title.
  void end_titles() { titles_ended_ = true; }
  [[nodiscard]] bool may_be_title() const { return !titles_ended_ && reading_.batch.keys() == 0; }
  /// Those that were skipped because they are not keys.
  [[nodiscard]] std::span<const std::string> titles() const { return titles_; }

  /// Throws Error (bad_key) with the file and the line.
  [[noreturn]] void refuse(const std::string& cause) const;

  /// Throws Error if lines were rejected and none was a key.
  void close() const;

 private:
  [[nodiscard]] std::string describe(std::string_view text, Cause cause) const;
  [[nodiscard]] bool is_title(std::string_view text) const;
  void keep_first_refusal(const std::string& cause);

  Reading& reading_;
  bool titles_ended_ = false;
  std::vector<std::string> titles_;
  /// The error that the first skipped line becomes if the file turns out to have no key.
  std::string first_refusal_;
};

}  // namespace bitprobe
