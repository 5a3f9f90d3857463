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
  for_each_record(or_standard_input(paths), reading, options.progress,
                  [&](const KeyRecord& record) { keys.add(record); });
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

void refuse_overwriting(std::span<const std::string> inputs, const std::string& output) {
  for (const std::string& input : or_standard_input(inputs)) {
    if (output != "-" && is_same_file(input, output)) {
      fail(ErrorCode::invalid_argument, output,
           " is also an input; choose another name for the output");
    }
  }
}

Info build_from_files(std::span<const std::string> paths, const ReadOptions& reading,
                      const BuildOptions& options, const std::string& output) {
  refuse_overwriting(paths, output);
  const AtomicFile file(output);
  return save_table(read_keys(paths, reading, options), options, file);
}

}  // namespace bitprobe
