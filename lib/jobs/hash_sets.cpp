// The hash sets that people would pick instead of a table.

#include <bitprobe/jobs/rival.hpp>

#include <boost/container_hash/hash.hpp>
#if __has_include(<boost/unordered/unordered_flat_set.hpp>)
#include <boost/unordered/unordered_flat_set.hpp>
#define BITPROBE_HAS_FLAT_SET
#endif

#include <algorithm>
#include <type_traits>
#include <unordered_set>

#include "keyset/universe.hpp"

namespace bitprobe {
namespace {

/// Counts the bytes that a container holds, without what the heap adds to each block.
template <typename Value>
struct Counting {
  using value_type = Value;

  explicit Counting(std::uint64_t* total) noexcept : held(total) {}
  template <typename Other>
  Counting(const Counting<Other>& other) noexcept : held(other.held) {}

  /// As an array, since the size of a bare pointer to a struct reads as a slip.
  static constexpr std::size_t each = sizeof(Value[1]);

  Value* allocate(std::size_t count) {
    *held += each * count;
    return std::allocator<Value>().allocate(count);
  }

  void deallocate(Value* values, std::size_t count) noexcept {
    *held -= each * count;
    std::allocator<Value>().deallocate(values, count);
  }

  friend bool operator==(const Counting&, const Counting&) = default;

  std::uint64_t* held;
};

/// Each library's own hash. A query for a string makes no copy of it.
template <template <typename> class Usual>
struct HashBy {
  using is_transparent = void;

  std::size_t operator()(std::uint32_t key) const noexcept { return Usual<std::uint32_t>()(key); }
  std::size_t operator()(std::uint64_t key) const noexcept { return Usual<std::uint64_t>()(key); }
  std::size_t operator()(Uint128 key) const noexcept {
    return boost::hash_value(std::pair(high_word(key), low_word(key)));
  }
  std::size_t operator()(std::string_view key) const { return Usual<std::string_view>()(key); }
};

template <template <typename...> class Container, typename Hash, typename Asked,
          typename Stored = Asked>
class HashSet final : public Structure {
 public:
  explicit HashSet(std::span<const Asked> keys) : set_(Counting<Stored>(&bytes_)) {
    set_.reserve(keys.size());
    for (const Asked& key : keys) {
      set_.insert(static_cast<Stored>(key));
      // A short string lies within its object.
      if constexpr (is_text) bytes_ += key.size() > std::string().capacity() ? key.size() + 1 : 0;
    }
  }

  [[nodiscard]] std::uint64_t bytes() const override { return bytes_; }

  void contains_each(const KeyLists& keys, std::uint8_t* answers) override {
    const KeyBatch batch{keys.words, keys.wides, keys.strings};
    for (const Asked& key : batch.as<Asked>()) {
      if constexpr (std::is_same_v<Stored, std::uint32_t>) {
        *answers++ = key >> 32 == 0 && set_.contains(static_cast<Stored>(key)) ? 1 : 0;
      } else {
        *answers++ = set_.contains(key) ? 1 : 0;
      }
    }
  }

 private:
  static constexpr bool is_text = std::is_same_v<Asked, std::string_view>;

  std::uint64_t bytes_ = 0;
  Container<Stored, Hash, std::equal_to<>, Counting<Stored>> set_;
};

template <template <typename...> class Container, typename Hash>
std::unique_ptr<Structure> fill(const KeyLists& keys) {
  if (!keys.wides.empty()) return std::make_unique<HashSet<Container, Hash, Uint128>>(keys.wides);
  if (!keys.words.empty() && std::ranges::max(keys.words) >> 32 == 0) {
    return std::make_unique<HashSet<Container, Hash, std::uint64_t, std::uint32_t>>(keys.words);
  }
  if (!keys.words.empty())
    return std::make_unique<HashSet<Container, Hash, std::uint64_t>>(keys.words);
  return std::make_unique<HashSet<Container, Hash, std::string_view, std::string>>(keys.strings);
}

}  // namespace

std::vector<Rival> usual_rivals() {
  return {
      {"std::unordered_set", fill<std::unordered_set, HashBy<std::hash>>},
#ifdef BITPROBE_HAS_FLAT_SET
      {"boost::unordered_flat_set", fill<boost::unordered_flat_set, HashBy<boost::hash>>},
#endif
  };
}

}  // namespace bitprobe
