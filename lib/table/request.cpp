#include "table/request.hpp"

#include <cmath>
#include <string>
#include <vector>

namespace bitprobe {

double Request::file_bytes(double field_bytes, std::span<const double> section_bytes) const {
  return container_bytes(static_cast<double>(table_header_bytes + tag_bytes) + field_bytes,
                         section_bytes);
}

double Request::file_bytes(double field_bytes, std::span<const std::uint64_t> section_bytes) const {
  std::vector<double> sizes;
  for (const std::uint64_t size : section_bytes) sizes.push_back(static_cast<double>(size));
  return file_bytes(field_bytes, sizes);
}

void Request::check_size(double bytes, const TableHeader& header) const {
  const auto limit = static_cast<double>(resources.max_size);
  if (bytes <= limit) return;
  if (std::isinf(bytes)) {
    fail(ErrorCode::too_large, "no table of the kind ", kind, " for ", header.keys,
         " keys is within `max_size`; allow a larger `error`, or use `kind=exact`");
  }
  std::string advice = "raise `max_size`";
  if (error > 0 && error < 0.5) advice += ", or allow a larger `error`";
  if (header.promise.degree > 1 && one_sided && error < 0.5 && !universe.is_text() &&
      universe.bits <= 32) {
    advice += ", or drop `one_sided`";
  }
  if (!universe.is_text() && universe.type != KeyType::signed_integer)
    advice += ", or lower `universe_bits` if the keys allow";
  if (kind != "exact") advice += ", or use `kind=exact`";
  fail(ErrorCode::too_large, "a table of the kind ", kind, " for ", header.keys,
       " keys would take ", format_size(bytes), ", over the limit of ", format_size(limit), "; ",
       advice);
}

}  // namespace bitprobe
