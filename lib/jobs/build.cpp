#include <bitprobe/jobs/key_files.hpp>

#include <utility>

#include "jobs/read_keys.hpp"
#include "reader/key_files.hpp"
#include "sets/build.hpp"

namespace bitprobe {

KeyCollector read_keys(std::span<const std::string> paths, ReadOptions reading,
                       BuildOptions options) {
  options.fold = reading.fold = options.fold || reading.fold;
  KeyCollector keys = start_collecting(reading.type, options);
  for (const std::string& path : or_standard_input(paths)) {
    for_each_record({&path, 1}, reading, options.progress, [&](const KeyRecord& record) {
      keys.add(record);
      if (reading.type == KeyType::text || !keys.widths().has_just_widened()) return;
      keys.widths().name_last_key(
          concat(printable(input_name(path)), ':', record.line_number, ": ", quote(record.line)));
    });
  }
  keys.seal();
  return keys;
}

KeyCollector read_keys_for(const OpenTable& table, std::span<const std::string> paths,
                           ReadOptions reading) {
  reading.type = table.universe().type;
  reading.fold = table.universe().fold;
  BuildOptions options;
  options.universe_bits = table.ranges != nullptr ? 0 : table.universe().bits;
  return read_keys(paths, std::move(reading), options);
}

Info build_from_files(std::span<const std::string> paths, const ReadOptions& reading,
                      const BuildOptions& options, const std::string& output) {
  check_paths(or_standard_input(paths), output);
  const AtomicFile file(output);
  return save_table(read_keys(paths, reading, options), options, file);
}

}  // namespace bitprobe
