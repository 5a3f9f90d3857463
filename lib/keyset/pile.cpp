#include "keyset/pile.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "bits/sort.hpp"

namespace bitprobe {
namespace {

std::string_view string_at(const char* record) noexcept {
  return {record + 8, load<std::uint64_t>(record)};
}

}  // namespace

void EntryPile::append_string(std::string_view string) {
  const std::size_t at = records_.size();
  records_.resize(at + 8 + string.size());
  store(&records_[at], std::uint64_t{string.size()});
  std::ranges::copy(string, records_.data() + at + 8);
}

void EntryPile::add(const Entry& entry, std::string_view value) {
  if (has_only_heads()) return heads_.push_back(entry.head);
  places_.push_back(make_uint128(entry.head, records_.size()));
  append_string(entry.tail);
  if (columns_.values) append_string(value);
}

void EntryPile::add(const EntryBlock& block, std::size_t begin, std::size_t end) {
  if (has_only_heads()) {
    heads_.insert(heads_.end(), block.heads.data() + begin, block.heads.data() + end);
  } else {
    for (std::size_t i = begin; i < end; ++i) add(block[i], block.value(i));
  }
}

std::string_view EntryPile::tail_at(Uint128 place) const noexcept {
  return string_at(&records_[low_word(place)]);
}

/// `places` are sorted as numbers. Those with one high word, whose tails agree on `depth` bytes,
/// are put in the order of their tails, and then of their offsets.
void EntryPile::order_ties(std::span<Uint128> places, std::size_t depth) const {
  // Many are sorted by the next 8 bytes in place of the head, with vector instructions.
  constexpr std::size_t many = 64;
  constexpr std::size_t deepest = 128;
  for (std::size_t first = 0, next = 0; first < places.size(); first = next) {
    const std::uint64_t head = high_word(places[first]);
    while (next < places.size() && high_word(places[next]) == head) ++next;
    if (next - first == 1) continue;
    const std::span<Uint128> tied = places.subspan(first, next - first);
    if (tied.size() < many || depth == deepest) {
      std::ranges::sort(
          tied, {}, [this](Uint128 place) { return std::pair(tail_at(place), low_word(place)); });
      continue;
    }
    for (Uint128& place : tied) {
      const std::string_view tail = tail_at(place);
      place =
          make_uint128(leading_word(tail.substr(std::min(depth, tail.size()))), low_word(place));
    }
    order_ties(tied.first(sort_unique(tied)), depth + 8);
    for (Uint128& place : tied) place = make_uint128(head, low_word(place));
  }
}

void EntryPile::sort() {
  heads_.resize(sort_unique(heads_));
  places_.resize(sort_unique(places_));
  if (columns_.tails) order_ties(places_, 0);
  const auto same = [this](Uint128 a, Uint128 b) {
    return high_word(a) == high_word(b) && tail_at(a) == tail_at(b);
  };
  places_.erase(std::unique(places_.begin(), places_.end(), same), places_.end());
}

void EntryPile::clear() noexcept {
  heads_.clear();
  places_.clear();
  records_.clear();
}

class EntryPile::Cursor final : public EntryCursor {
 public:
  explicit Cursor(const EntryPile& pile)
      : pile_(pile), heads_left_(pile.heads_), left_(pile.places_) {}

  EntryBlock next() override {
    if (!heads_left_.empty()) return {std::exchange(heads_left_, {})};
    const std::size_t count = std::min(block, left_.size());
    for (std::size_t i = 0; i < count; ++i) {
      heads_[i] = high_word(left_[i]);
      tails_[i] = pile_.tail_at(left_[i]);
      if (pile_.columns_.values) values_[i] = string_at(tails_[i].data() + tails_[i].size());
    }
    left_ = left_.subspan(count);
    return {std::span(heads_).first(count),
            std::span(tails_).first(pile_.columns_.tails ? count : 0),
            std::span(values_).first(pile_.columns_.values ? count : 0)};
  }

 private:
  static constexpr std::size_t block = 512;

  const EntryPile& pile_;
  std::span<const std::uint64_t> heads_left_;
  std::span<const Uint128> left_;
  std::array<std::uint64_t, block> heads_{};
  std::array<std::string_view, block> tails_{};
  std::array<std::string_view, block> values_{};
};

std::unique_ptr<EntryCursor> EntryPile::cursor() const { return std::make_unique<Cursor>(*this); }

}  // namespace bitprobe
