#include <bitprobe/jobs/key_files.hpp>

#include <utility>

#include "jobs/read_keys.hpp"
#include "reader/key_files.hpp"
#include "sets/build.hpp"

namespace bitprobe {
namespace {

std::string place_of(const std::string& path, const KeyRecord& record) {
  return concat(printable(input_name(path)), ':', record.line_number, ": ", quote(record.line));
}

/// Says, once, when digests of two hash functions are mixed.
class DigestWidths {
 public:
  void add(const std::string& path, const KeyRecord& record, const Notice& notice) {
    if (record.hex_digits < 32 || record.hex_digits == digits_ || mixed_ ||
        !is_digest_width(record.hex_digits))
      return;
    mixed_ = digits_ != 0;
    if (mixed_ && notice) {
      notice(concat(place_of(path, record), ": this digest has ", record.hex_digits,
                    " digits, and those before it ", digits_, "; the shorter are padded with ",
                    "zeros, and `key_type=text` would keep each as it is"));
    }
    digits_ = record.hex_digits;
  }

 private:
  std::uint32_t digits_ = 0;
  bool mixed_ = false;
};

}  // namespace

KeyCollector read_keys(std::span<const std::string> paths, ReadOptions reading,
                       BuildOptions options) {
  options.fold = reading.fold = options.fold || reading.fold;
  KeyCollector keys = start_collecting(reading.type, options);
  DigestWidths digests;
  for (const std::string& path : or_standard_input(paths)) {
    for_each_record({&path, 1}, reading, options.progress, [&](const KeyRecord& record) {
      keys.add(record);
      if (is_textual(reading.type)) return;
      digests.add(path, record, reading.notice);
      if (keys.widths().has_just_widened()) keys.widths().name_last_key(place_of(path, record));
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
