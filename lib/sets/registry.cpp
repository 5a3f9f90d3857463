#include <algorithm>
#include <array>
#include <atomic>
#include <optional>

#include "base/fail.hpp"
#include "sets/kind.hpp"

namespace bitprobe {
namespace {

constexpr std::size_t most_kinds = 256;

constinit std::array<std::atomic<const KindSpec*>, most_kinds> registered{};

const KindSpec* find_spec(Kind kind) {
  const auto built_in = std::ranges::find(built_in_kinds(), kind, &KindSpec::kind);
  if (built_in != built_in_kinds().end()) return &*built_in;
  return registered[static_cast<std::size_t>(kind)];
}

/// Empty for a value that is no kind. Those of sdsl-lite have names even where they are missing.
std::string_view name_of(Kind kind) {
  if (const KindSpec* spec = find_spec(kind)) return spec->name;
  if (kind == Kind::elias_fano) return "elias-fano";
  return kind == Kind::rrr ? "rrr" : "";
}

std::optional<Kind> find_kind(std::string_view name) {
  for (std::size_t value = 0; value < most_kinds && !name.empty(); ++value) {
    if (name_of(static_cast<Kind>(value)) == name) return static_cast<Kind>(value);
  }
  return std::nullopt;
}

}  // namespace

std::string_view kind_name(Kind kind) noexcept {
  return name_of(kind).empty() ? "unknown" : name_of(kind);
}

Kind parse_kind(std::string_view name) {
  if (const std::optional<Kind> kind = find_kind(name)) return *kind;
  std::string known;
  for (std::size_t value = 0; value < most_kinds; ++value) {
    const std::string_view other = name_of(static_cast<Kind>(value));
    if (!other.empty()) known += concat(known.empty() ? "" : ", ", other);
  }
  fail(ErrorCode::invalid_argument, "unknown kind ", quote(name), "; the kinds are ", known);
}

std::vector<Kind> available_kinds() {
  std::vector<Kind> kinds;
  for (std::size_t value = 0; value < most_kinds; ++value) {
    if (const KindSpec* spec = find_spec(static_cast<Kind>(value))) kinds.push_back(spec->kind);
  }
  return kinds;
}

std::string_view kind_summary(Kind kind) { return kind_spec(kind).summary; }

const KindSpec& kind_spec(Kind kind) {
  const KindSpec* spec = find_spec(parse_kind(kind_name(kind)));
  if (spec == nullptr) {
    fail(ErrorCode::unsupported, "the kind ", kind_name(kind), " needs sdsl-lite (libsdsl-dev): ",
         "link bitprobe::sdsl and call register_sdsl_kinds(), or build the command with it");
  }
  return *spec;
}

const KindSpec& kind_spec(const TableHeader& header) {
  if (const std::optional<Kind> kind = find_kind(header.kind)) return kind_spec(*kind);
  fail(ErrorCode::unsupported, "the kind ", quote(header.kind),
       " is unknown to this release; upgrade bitprobe");
}

void register_kind(const KindSpec& spec) {
  registered[static_cast<std::size_t>(spec.kind)] = &spec;
}

void check_universe(const KindSpec& spec, const Universe& universe) {
  if (universe.is_text() && !spec.takes_text) {
    fail(ErrorCode::unsupported, "the kind ", spec.name,
         " does not take text keys; use `key_type=int`, hex or ip, or another kind");
  }
  if (universe.bits > spec.widest_key) {
    fail(ErrorCode::unsupported, "the kind ", spec.name, " takes keys of at most ", spec.widest_key,
         " bits, not ", universe.bits, "; use another kind");
  }
}

}  // namespace bitprobe
