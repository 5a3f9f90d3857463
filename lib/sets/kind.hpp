#pragma once

#include <bitprobe/sets/info.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sets/key_store.hpp"
#include "sets/table_format.hpp"
#include "sets/view.hpp"

// What a kind of table provides. A new kind defines one KindSpec and gets a line in registry.cpp.

namespace bitprobe {

class CellMap;

/// A table to plan or build. Its promise holds the error and the sidedness that were asked for,
/// with the defaults filled in. A builder stores a copy of it with the promise that it keeps.
struct Request : TableHeader {
  /// The total length of the keys of the form `bytes`; 0 for text that is only being planned.
  std::uint64_t key_bytes = 0;
  /// For threads, progress and max_size.
  const BuildOptions* options = nullptr;
};

/// One way in which a kind could store the keys.
struct Scheme {
  std::string layout;
  /// Expected, from table_bytes().
  double file_bytes = 0;
  Promise promise{};
  Details details{};
};

/// Of equals, the earliest.
inline void put_smallest_first(std::vector<Scheme>& schemes) {
  const auto smallest = std::ranges::min_element(schemes, {}, &Scheme::file_bytes);
  std::rotate(schemes.begin(), smallest, smallest + 1);
}

enum class Family { exact, one_bit, filter };

struct KindSpec {
  Kind kind;
  Family family;
  std::string_view summary;
  bool takes_text;
  /// The widest numbers that it takes.
  unsigned widest_key;

  /// A pure function. The scheme that the builder will use comes first.
  std::vector<Scheme> (*plan)(const Request& request);

  /// Runs once the plan is known to fit.
  void (*build)(const Request& request, const KeySet& keys, TableWriter& writer) = nullptr;

  /// Instead of `build`, for a kind that sorts and counts the keys itself.
  void (*build_from_store)(Request request, const KeyStore& keys, TableWriter& writer) = nullptr;

  /// Throws Error (damaged) unless the fields and the sections' sizes agree.
  std::unique_ptr<const View> (*open)(const StoredTable& table) = nullptr;

  /// Instead of `open`, for a table whose answer is one bit of section 0. It reads no section.
  std::unique_ptr<const CellMap> (*locate)(const StoredTable& table) = nullptr;
};

/// Throws Error, saying what is missing, if the kind is not available.
[[nodiscard]] const KindSpec& kind_spec(Kind kind);

/// Adds a kind that lives outside the library. `spec` must last as long as the program.
[[gnu::visibility("default")]] void register_kind(const KindSpec& spec);

/// Throws Error (unsupported), naming both, unless the kind takes such keys.
void check_universe(const KindSpec& spec, const Universe& universe);

}  // namespace bitprobe
