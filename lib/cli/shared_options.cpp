#include <algorithm>

#include "base/fail.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/flags.hpp"

namespace bitprobe::cli {
namespace {

std::string list_kinds() {
  std::string help = "How to store the set (default: exact)";
  for (const Kind kind : available_kinds())
    help += fmt::format("\n  {:<11}{}", kind_name(kind), with_flags(kind_summary(kind)));
  return help;
}

std::vector<Option> all_shared() {
  return {
      {"--kind", "KIND", list_kinds()},
      {"--keys", "TYPE", "What a key is: text (default), int, hex or ip"},
      {"--error", "E", "Such as 0.25, 1/4, 1e-6 or 2^-20 (default: 1/4, or 1/256 for a filter)"},
      {"--one-sided", "", "A one-bit table never errs on a member"},
      {"--universe-bits", "B", "Keys are below 2^B (default: 32, 64 or 128, as the keys need)"},
      {"--seed", "S", "Fixes every random choice"},
      {"--threads", "T", "Default: one per core"},
      {"--memory", "SIZE", "Spill keys to temporary files beyond this, such as 256M"},
      {"--max-size", "SIZE", "Refuse to make anything larger (default: 16G)"},
      {"--column", "NUMBER|NAME", "Take the key from this column of each row"},
      {"--delimiter", "C", "Between columns, such as ';', tab or space (default: detected)"},
      {"--fold", "", "Trim text keys, normalise their Unicode and ignore case"},
      {"--comments", "", "Drop text lines that start with #"},
      {"--strict", "", "A line that is not a key is an error, not a non-member"},
      {"--no-verify", "", "Skip the checksums, so that a huge table opens at once"},
      {"--json", "", "Print one JSON object"},
  };
}

char parse_delimiter(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1) {
    fail(ErrorCode::invalid_argument, "--delimiter takes one character, tab or space, not ",
         quote(text));
  }
  return text.front();
}

}  // namespace

std::vector<Option> options(std::vector<Option> own,
                            std::initializer_list<std::string_view> shared) {
  for (Option& option : all_shared()) {
    if (std::ranges::find(shared, option.names) != shared.end()) own.push_back(std::move(option));
  }
  return own;
}

ReadOptions read_options(const Arguments& arguments) {
  ReadOptions reading;
  reading.type = parse_key_type(arguments.text("--keys").value_or("text"));
  reading.column = arguments.text("--column").value_or("");
  if (arguments.has("--column") && reading.column.empty()) {
    fail(ErrorCode::invalid_argument, "--column takes a number from 1 or a header name");
  }
  if (const auto delimiter = arguments.text("--delimiter")) {
    if (reading.column.empty()) fail(ErrorCode::invalid_argument, "--delimiter needs --column");
    reading.delimiter = parse_delimiter(*delimiter);
  }
  reading.fold = arguments.has("--fold");
  reading.comments = arguments.has("--comments");
  reading.strict = arguments.has("--strict");
  reading.notice = notice;
  return reading;
}

BuildOptions build_options(const Arguments& arguments) {
  BuildOptions options;
  options.kind = parse_kind(arguments.text("--kind").value_or("exact"));
  options.error = arguments.real("--error");
  options.one_sided = arguments.has("--one-sided");
  options.universe_bits =
      static_cast<unsigned>(arguments.number("--universe-bits", 1, 1U << 22).value_or(0));
  options.seed = arguments.number("--seed");
  options.threads = static_cast<unsigned>(arguments.number("--threads", 0, 1U << 16).value_or(0));
  options.memory = arguments.size("--memory").value_or(0);
  options.max_size = arguments.size("--max-size").value_or(options.max_size);
  options.fold = arguments.has("--fold");
  options.progress = progress_bar();
  options.notice = notice;
  return options;
}

}  // namespace bitprobe::cli
