#pragma once

#include <memory>
#include <string_view>

#include "reader/cells.hpp"

namespace bitprobe {

/// Finds the key's cell in each line of a file, and hands it on.
class Format {
 public:
  explicit Format(Reading& reading) : reading_(reading) {}
  Format(const Format&) = delete;
  Format& operator=(const Format&) = delete;
  virtual ~Format() = default;

  /// Takes lines until the batch is full or the buffer has no whole one.
  virtual void fill() = 0;

  /// At the end of the file. Throws Error if that shows it to be no file of keys.
  virtual void close() { rejects_.close(); }

  /// That of KeyReader.
  [[nodiscard]] virtual std::string_view header() const { return {}; }

 protected:
  Reading& reading_;
  const ReadOptions& options_ = reading_.options;
  LineBuffer& input_ = reading_.input;
  Batch& batch_ = reading_.batch;
  Rejects rejects_{reading_};
  Cells cells_{reading_, rejects_};
};

/// Each of these may read on, to judge the file.
[[nodiscard]] std::unique_ptr<Format> line_format(Reading& reading);
[[nodiscard]] std::unique_ptr<Format> column_format(Reading& reading);
[[nodiscard]] std::unique_ptr<Format> json_format(Reading& reading);

}  // namespace bitprobe
