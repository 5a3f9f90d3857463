#include "reader/json_field.hpp"

#include <simdjson.h>

#include <vector>

#include "base/fail.hpp"
#include "reader/clean_line.hpp"
#include "reader/json_skeleton.hpp"
#include "reader/json_syntax.hpp"

namespace bitprobe {
namespace {

namespace json = simdjson::ondemand;
using Type = JsonValue::Type;

static_assert(simdjson::SIMDJSON_PADDING <= clean::padding);

/// What is left of the path at a value, up to a zero byte. Null if the value is off the path.
using Path = const char*;

Path after_dot(Path path) { return *path == '.' ? path + 1 : path; }
Path after_brackets(Path path) { return path[0] == '[' && path[1] == ']' ? path + 2 : path; }
bool ends_here(Path path) { return path != nullptr && *after_brackets(path) == '\0'; }

/// The name is at `name`, and ends with the byte `end`.
Path within_field(Path path, const char* name, char end) {
  std::size_t size = 0;
  for (; name[size] != end; ++size) {
    if (name[size] != path[size]) return nullptr;
  }
  const Path rest = path + size;
  const bool is_whole = *rest == '\0' || *rest == '.' || after_brackets(rest) != rest;
  return size > 0 && is_whole ? after_dot(rest) : nullptr;
}

}  // namespace

/// The On-Demand parser checks only what it is asked for, so this visits every value.
class JsonField::Walker {
 public:
  explicit Walker(std::string_view path) : path_(path.substr(path.starts_with('.') ? 1 : 0)) {}

  Cause find(std::string_view text) {
    text_ = text;
    if (skeleton_.match(text, values)) return nullptr;
    const Cause cause = parse(text);
    // Where no two lines are alike, learning from each would double the work.
    if (cause == nullptr && parsed_++ % 16 == 0) skeleton_.learn(text, values);
    return cause;
  }

  std::string_view text_of(const JsonValue& value) {
    const std::string_view spelled = text_.substr(value.offset, value.size);
    if (value.type != Type::escaped) return spelled;
    static_cast<void>(unescape_json(spelled, unescaped_));
    return unescaped_;
  }

  std::vector<JsonValue> values;
  std::size_t fault_offset = 0;

 private:
  Cause parse(std::string_view text) {
    has_escapes_ = text.find('\\') != text.npos;
    values.clear();
    fault_offset = 0;
    json::document document;
    const auto error =
        parser_.iterate(text.data(), text.size(), text.size() + clean::padding).get(document);
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    if (error == simdjson::UTF8_ERROR) return "it is not UTF-8";
    if (error == simdjson::UNESCAPED_CHARS) return "a string holds a control character";
    if (error != simdjson::SUCCESS) return "a string never closes";
    const bool sound = text.front() == '{' ? walk_object(document, path_.c_str(), 0, 1)
                                           : walk_array(document, path_.c_str(), 0, 1);
    if (!sound) return "a value, a comma or a bracket is wrong or missing";
    if (values.empty()) values.push_back({0, 0, 0, Type::missing});
    const char* more = nullptr;
    return document.current_location().get(more) == simdjson::SUCCESS ? "more follows its end"
                                                                      : nullptr;
  }

  [[nodiscard]] std::uint32_t offset_of(std::string_view piece) const {
    return static_cast<std::uint32_t>(piece.begin() - text_.begin());
  }

  static void check_depth(std::size_t depth) {
    if (depth > deepest_json) fail(ErrorCode::too_large, json_too_deep);
  }

  template <typename Value>
  bool walk_object(Value& value, Path path, std::uint32_t element, std::size_t depth) {
    check_depth(depth);
    json::object object;
    if (value.get_object().get(object) != simdjson::SUCCESS) return false;
    if (ends_here(path)) values.push_back({element, 0, element, Type::object});
    for (auto result : object) {
      if (result.error() != simdjson::SUCCESS) return false;
      json::field& field = result.value_unsafe();
      const char* name = field.key().raw();
      Path inner = nullptr;
      if (has_escapes_) {
        if (!unescape_json(json_string_at(text_.substr(offset_of({name, 1}))), unescaped_))
          return false;
        const bool has_zero = unescaped_.find('\0') != unescaped_.npos;
        if (path != nullptr && !has_zero) inner = within_field(path, unescaped_.c_str(), '\0');
      } else if (path != nullptr) {
        inner = within_field(path, name, '"');
      }
      if (!walk(field.value(), inner, element, depth)) return false;
    }
    return true;
  }

  template <typename Value>
  bool walk_array(Value& value, Path path, std::uint32_t element, std::size_t depth) {
    check_depth(depth);
    json::array array;
    if (value.get_array().get(array) != simdjson::SUCCESS) return false;
    if (path != nullptr) path = after_dot(after_brackets(path));
    const std::size_t at_start = values.size();
    for (auto result : array) {
      if (result.error() != simdjson::SUCCESS) return false;
      json::value& each = result.value_unsafe();
      const std::uint32_t start = offset_of(each.raw_json_token());
      const std::size_t before = values.size();
      if (!walk(each, path, start, depth)) return false;
      if (path != nullptr && values.size() == before)
        values.push_back({start, 0, start, Type::missing});
    }
    if (path != nullptr && values.size() == at_start)
      values.push_back({element, 0, element, Type::empty});
    return true;
  }

  [[gnu::always_inline]] bool walk(json::value& value, Path path, std::uint32_t element,
                                   std::size_t depth) {
    const std::string_view token = value.raw_json_token();
    fault_offset = offset_of(token);
    if (fault_offset >= text_.size()) return false;
    if (token.front() == '{') return walk_object(value, path, element, depth + 1);
    if (token.front() == '[') return walk_array(value, path, element, depth + 1);
    if (token.front() == '"' && path == nullptr && !has_escapes_) {
      return value.get_raw_json_string().error() == simdjson::SUCCESS;
    }
    return walk_scalar(value, token, path, element);
  }

  bool walk_scalar(json::value& value, std::string_view token, Path path, std::uint32_t element) {
    while (is_json_blank(token.back())) token.remove_suffix(1);
    Type type = token.front() == 'n' ? Type::null : Type::plain;
    if (token.front() == '"') {
      if (value.get_raw_json_string().error() != simdjson::SUCCESS) return false;
      token = token.substr(1, token.size() - 2);
      if (has_escapes_ && token.find('\\') != token.npos) type = Type::escaped;
      if (type == Type::escaped && !unescape_json(token, unescaped_)) return false;
    } else if (!is_json_literal(token)) {
      return false;
    }
    if (ends_here(path)) {
      values.push_back({offset_of(token), static_cast<std::uint32_t>(token.size()), element, type});
    }
    return true;
  }

  std::string path_;
  JsonSkeleton skeleton_;
  std::uint64_t parsed_ = 0;
  json::parser parser_;
  std::string_view text_;
  bool has_escapes_ = false;
  std::string unescaped_;
};

JsonField::JsonField(std::string_view path) : walker_(std::make_unique<Walker>(path)) {}
JsonField::~JsonField() = default;

Cause JsonField::find(std::string_view text) { return walker_->find(text); }
std::span<const JsonValue> JsonField::values() const { return walker_->values; }
std::size_t JsonField::fault_offset() const { return walker_->fault_offset; }
std::string_view JsonField::text_of(const JsonValue& value) { return walker_->text_of(value); }

}  // namespace bitprobe
