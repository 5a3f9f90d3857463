#include "sets/table_file.hpp"

#include <filesystem>
#include <memory>
#include <utility>

#include "sets/open_table.hpp"

namespace bitprobe {

SharedBytes read_header_bytes(const std::string& path) {
  return InputFile(path).read(
      [](ByteView start) { return read_header_size(start, Content::table); });
}

TableHeader read_header_of(const std::string& path) {
  return naming_file(path, [&] {
    return read_table(read_header(read_header_bytes(path).view, Content::table), {}).header;
  });
}

Set open_set_file(const InputFile& file, const std::string& path, const OpenOptions& options) {
  return naming_file(path, [&] {
    auto table = std::make_shared<Set::Table>(
        options.copy ? file.read(container_size) : file.map(container_size), options);
    if (file.stamp() && path != "-") {
      std::error_code ignored;
      table->origin.emplace(FileOrigin{std::filesystem::absolute(path, ignored), *file.stamp()});
    }
    return Set(std::move(table));
  });
}

FileState FileOrigin::state() const {
  const std::optional<struct stat> status = status_of(absolute_path);
  if (!status || !stamp.is_same_file(FileStamp(*status))) return FileState::replaced;
  return stamp == FileStamp(*status) ? FileState::unchanged : FileState::overwritten;
}

}  // namespace bitprobe
