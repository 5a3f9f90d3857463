#pragma once

#include <bitprobe/sets/set.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Builds a table from keys that arrive a few at a time, in any order and with repeats.
///
/// With BuildOptions::memory, the kinds exact, sorted, bitmap and bloom take more keys than fit:
/// they spill to temporary files, and save() gives the same bytes as a build in memory.
class SetBuilder {
 public:
  /// Throws Error at once if the options do not suit each other or the key type.
  explicit SetBuilder(KeyType type, BuildOptions options = {});
  SetBuilder(SetBuilder&&) noexcept;
  SetBuilder& operator=(SetBuilder&&) noexcept;
  ~SetBuilder();

  /// Each throws Error if a key is of another type or outside BuildOptions::universe_bits.
  void add(std::uint64_t key);
  void add(std::string_view key);
  void add(const Key& key);
  void add(const AddressRange& range);
  void add_many(KeySpan keys);

  /// The table of the keys so far, in memory.
  [[nodiscard]] Set build();

  /// Writes that table to `path` in one step, within the memory budget.
  Info save(const std::string& path);

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace bitprobe
#pragma GCC visibility pop
