#include "table/writer.hpp"

namespace bitprobe {

const ContainerWriter& TableWriter::start(const TableHeader& header, const FieldWriter& fields,
                                          std::span<const std::uint64_t> section_bytes) {
  request_.check_size(
      request_.file_bytes(static_cast<double>(fields.bytes().size()), section_bytes), header);
  FieldWriter all;
  write_table_header(header, all);
  all.put_bytes(std::as_bytes(std::span(&tag_, 1)).first(request_.tag_bytes));
  all.put_bytes(fields.bytes());
  return container_.emplace(Content::table, all.bytes(), section_bytes, file_);
}

BitStream stream_into(const ContainerWriter& container, std::size_t section) {
  return BitStream([&container, section](std::uint64_t offset, ByteView bytes) {
    container.write(section, offset, bytes);
  });
}

}  // namespace bitprobe
