#include "values/writer.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "keyset/block.hpp"
#include "table/writer.hpp"
#include "values/store.hpp"

namespace bitprobe {
namespace {

using Form = ValueShape::Form;

/// The number, if spelling it out gives the value back.
std::optional<std::uint64_t> count_in(std::string_view value) {
  std::uint64_t count = 0;
  const char* end = std::to_address(value.end());
  const auto [stop, error] = std::from_chars(std::to_address(value.begin()), end, count);
  if (error != std::errc() || stop != end || (value[0] == '0' && value.size() > 1) ||
      width_of(count) > max_field_bits) {
    return std::nullopt;
  }
  return count;
}

/// What one pass tells about the values.
class Census {
 public:
  void add(std::string_view value) {
    ++plain_.strings;
    plain_.text_bytes += value.size();
    if (all_counts_) {
      const std::optional<std::uint64_t> count = count_in(value);
      all_counts_ = count ? std::optional(*all_counts_ | *count) : std::nullopt;
    }
    if (!has_few() || !codes_.try_emplace(scratch_.assign(value), dictionary.size()).second) return;
    dictionary.push_back(value);
  }

  [[nodiscard]] ValueShape smallest() const {
    std::vector<ValueShape> shapes{plain_};
    if (all_counts_) shapes.push_back({Form::counts, width_of(*all_counts_)});
    if (has_few() && !codes_.empty()) {
      shapes.push_back(
          {Form::dictionary, width_of(codes_.size() - 1), codes_.size(), dictionary.bytes.size()});
    }
    return std::ranges::min(shapes, {}, [this](const ValueShape& shape) {
      const auto sizes = shape.sections(plain_.strings);
      return sizes[0] + sizes[1] + sizes[2];
    });
  }

  [[nodiscard]] std::uint64_t code_of(std::string_view value) {
    return codes_.at(scratch_.assign(value));
  }

  StringColumn dictionary;

 private:
  /// A dictionary is held in memory, so it is given up past these sizes.
  [[nodiscard]] bool has_few() const {
    return codes_.size() <= 1 << 17 && dictionary.bytes.size() <= 8 << 20;
  }

  ValueShape plain_;
  /// The counts ORed together, unless some value is no count.
  std::optional<std::uint64_t> all_counts_ = 0;
  std::unordered_map<std::string, std::uint64_t> codes_;
  std::string scratch_;
};

void write_values(const ValueShape& shape, Census& census, const ValueSource& values,
                  const ContainerWriter& container) {
  BitStream codes = stream_into(container, container.sections() - 3);
  BitStream offsets = stream_into(container, container.sections() - 2);
  BitStream text = stream_into(container, container.sections() - 1);
  std::uint64_t end = 0;
  offsets.append(0, width_of(shape.text_bytes));
  const auto add_string = [&](std::string_view string) {
    text.append(string);
    offsets.append(end += string.size(), width_of(shape.text_bytes));
  };
  values([&](std::string_view value) {
    if (shape.form == Form::plain) return add_string(value);
    codes.append(shape.form == Form::counts ? count_in(value).value() : census.code_of(value),
                 shape.code_bits);
  });
  for (std::size_t i = 0; shape.form == Form::dictionary && i < shape.strings; ++i) {
    add_string(census.dictionary[i]);
  }
  for (BitStream* stream : {&codes, &offsets, &text}) stream->finish();
}

}  // namespace

SharedBytes add_values(ByteView table, const ValueSource& values, const Request& request,
                       const TemporaryFile* file) {
  Census census;
  values([&](std::string_view value) { census.add(value); });
  const ValueShape shape = census.smallest();

  const ContainerHeader old = read_container(table, Content::table, false);
  const StoredTable stored = read_table(old, table);
  FieldReader rest = stored.fields();
  const auto tag = rest.get<std::uint64_t>();
  std::vector<std::uint64_t> sizes(old.sections.size());
  std::ranges::transform(old.sections, sizes.begin(), &SectionEntry::size);
  for (const std::uint64_t size : shape.sections(stored.header.keys)) sizes.push_back(size);

  TableWriter writer(request);
  writer.select(tag | values_tag_bit, file);
  const ContainerWriter& container =
      writer.start(stored.header, FieldWriter().put_bytes(rest.rest()).put(shape), sizes);
  for (std::size_t i = 0; i < old.sections.size(); ++i) container.write(i, 0, stored.section(i));
  write_values(shape, census, values, container);
  return writer.finish();
}

}  // namespace bitprobe
