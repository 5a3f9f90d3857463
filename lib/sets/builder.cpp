#include <bitprobe/sets/builder.hpp>

#include <utility>

#include "sets/build.hpp"
#include "sets/open_table.hpp"

namespace bitprobe {
namespace {

KeyType type_of(KeySpan keys, const BuildOptions& options) {
  const KeySpan::Spans& spans = keys.spans();
  if (options.key_type) return *options.key_type;
  if (std::holds_alternative<std::span<const KeyRecord>>(spans)) {
    fail(ErrorCode::invalid_argument, "a reader's records need BuildOptions::key_type");
  }
  if (const auto* given = std::get_if<std::span<const Key>>(&spans)) {
    return given->empty() ? KeyType::integer : given->front().type();
  }
  return std::holds_alternative<std::span<const std::uint64_t>>(spans) ? KeyType::integer
                                                                       : KeyType::text;
}

Set build_set(const KeyCollector& keys, const BuildOptions& options) {
  return open_set(build_table(kind_spec(options.kind), keys, options), {.verify = false});
}

}  // namespace

Set Set::build(KeySpan keys, const BuildOptions& options) {
  KeyCollector collected = start_collecting(type_of(keys, options), options);
  collected.borrow(keys);
  collected.seal();
  return build_set(collected, options);
}

struct SetBuilder::State {
  KeyCollector keys;
  BuildOptions options;
};

SetBuilder::SetBuilder(KeyType type, BuildOptions options)
    : state_(new State{start_collecting(type, options), std::move(options)}) {}

SetBuilder::SetBuilder(SetBuilder&&) noexcept = default;
SetBuilder& SetBuilder::operator=(SetBuilder&&) noexcept = default;
SetBuilder::~SetBuilder() = default;

void SetBuilder::add(std::uint64_t key) { state_->keys.add(key); }
void SetBuilder::add(std::string_view key) { state_->keys.add(key); }
void SetBuilder::add(const Key& key) { state_->keys.add(key); }
void SetBuilder::add(const AddressRange& range) { state_->keys.add(range); }
void SetBuilder::add_many(KeySpan keys) { state_->keys.add_many(keys); }

Set SetBuilder::build() {
  state_->keys.seal();
  return build_set(state_->keys, state_->options);
}

Info SetBuilder::save(const std::string& path) {
  const AtomicFile file(path);
  state_->keys.seal();
  return save_table(state_->keys, state_->options, file);
}

}  // namespace bitprobe
