#include "reader/key_files.hpp"

#include <array>

#include "base/descriptor.hpp"
#include "base/fail.hpp"

namespace bitprobe {

std::span<const std::string> or_standard_input(std::span<const std::string> paths) {
  static const std::array<std::string, 1> standard_input{"-"};
  return paths.empty() ? standard_input : paths;
}

void for_each_batch(std::span<const std::string> paths, const ReadOptions& reading,
                    const Progress& progress, const RecordsVisitor& visit) {
  for (const std::string& path : paths) {
    KeyReader reader(path, reading);
    for (auto records = reader.next(); !records.empty(); records = reader.next()) {
      if (!visit(records, reader.header())) return;
      if (progress) progress("reading", reader.fraction_read());
    }
  }
}

void for_each_record(std::span<const std::string> paths, const ReadOptions& reading,
                     const Progress& progress, const std::function<void(const KeyRecord&)>& visit) {
  for (const std::string& path : paths) {
    for_each_batch({&path, 1}, reading, progress, [&](auto records, std::string_view) {
      for (const KeyRecord& record : records) {
        try {
          visit(record);
        } catch (const Error& error) {
          if (error.code() != ErrorCode::bad_key) throw;
          fail(error.code(), input_name(path), ":", record.line_number, ": ", quote(record.line),
               ": ", error.what());
        }
      }
      return true;
    });
  }
}

}  // namespace bitprobe
