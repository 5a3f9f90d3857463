// For dense sets: a bit for each head, so that it is written from the same sort as `buckets`.

#include "keyset/heads.hpp"
#include "table/bitmap.hpp"

namespace bitprobe {
namespace {

class HeadBitmapView final : public View, public Listing {
 public:
  explicit HeadBitmapView(const StoredTable& table)
      : universe_(table.header.universe),
        mixer_(Heads(universe_, table.header.seed).mixer()),
        bits_(table.section(0)) {
    table.expect_sections(bitmap_sections(universe_));
  }

  [[nodiscard]] bool contains_word(std::uint64_t key) const {
    return get_bit(bits_.data(), mixer_(key));
  }

  [[nodiscard]] bool contains(const TableKey& key) const override {
    return contains_word(low_word(key.number));
  }

  void contains_many(const KeyBatch& keys, std::uint8_t* answers) const override {
    constexpr std::size_t ahead = 32;
    const std::span<const std::uint64_t> words = keys.words;
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (i + ahead < words.size()) __builtin_prefetch(&bits_[mixer_(words[i + ahead]) / 8]);
      answers[i] = contains_word(words[i]) ? 1 : 0;
    }
  }

  [[nodiscard]] WordLookup word_lookup() const override { return direct_lookup<HeadBitmapView>; }

  [[nodiscard]] std::unique_ptr<KeyCursor> keys() const override {
    return cursor_over_bits(bits_, universe_,
                            [this](std::uint64_t head) { return mixer_.invert(head); });
  }

  [[nodiscard]] double bits_read() const override { return 1; }

 private:
  Universe universe_;
  HeadMixer mixer_;
  ByteView bits_;
};

std::optional<Scheme> plan_head_bitmap(const Request& request, const KeyStats& stats) {
  if (request.universe.form() != KeyForm::word) return std::nullopt;
  return Scheme(request, stats, bitmap_file_bytes(request));
}

bool build_head_bitmap(const Scheme& scheme, const KeySource& keys, TableWriter& writer) {
  write_bitmap(scheme, keys, Order::mixed(scheme.header.seed), writer);
  return true;
}

}  // namespace

extern const Layout head_bitmap_layout{
    .name = "bitmap",
    .plan = plan_head_bitmap,
    .build = build_head_bitmap,
    .open = open_view<HeadBitmapView>,
    .order = Order::By::head,
    .streams = true,
};

}  // namespace bitprobe
