#include <bitprobe/jobs/sweep.hpp>

#include <filesystem>

#include "base/atomic_file.hpp"
#include "base/fail.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/figures.hpp"
#include "cli/plot.hpp"
#include "reader/key_files.hpp"

namespace bitprobe::cli {
namespace {

/// The values between the commas of an option, each read by `parse` from its Arguments and its
/// name.
template <typename Parse>
auto list_of(const Arguments& arguments, const std::string& name, const Parse& parse) {
  const std::vector<Arguments> parts = arguments.parts(name);
  std::vector<decltype(parse(arguments, name))> values;
  values.reserve(parts.size());
  for (const Arguments& part : parts) values.push_back(parse(part, name));
  return values;
}

std::vector<double> errors_of(const Arguments& arguments, const std::string& own) {
  return list_of(arguments, arguments.has(own) ? own : "--errors",
                 [](auto& part, auto& name) { return part.real(name).value(); });
}

CompareOptions compare_options(const Arguments& arguments) {
  CompareOptions asked;
  const std::uint64_t max_size = arguments.size("--max-size").value_or(asked.build.max_size);
  asked.build = build_options(arguments);
  asked.build.max_size = max_size;
  asked.choose(
      list_of(arguments, "--kinds", [](auto& part, auto& name) { return *part.text(name); }));
  asked.filter_errors = errors_of(arguments, "--filter-errors");
  asked.one_bit_errors = errors_of(arguments, "--one-bit-errors");
  asked.probes = arguments.number("--probes", 1).value_or(1);
  asked.member_share = arguments.real("--member-share").value_or(asked.member_share);
  return asked;
}

/// Unless they are named: space against time, and in a sweep all that apply.
std::vector<Plot> plots_of(const Arguments& arguments, const CompareOptions& asked,
                           std::size_t counts) {
  if (arguments.has("--plots")) {
    if (!arguments.has("--svg")) fail(ErrorCode::invalid_argument, "--plots needs --svg");
    return list_of(arguments, "--plots",
                   [](auto& part, auto& name) { return parse_plot(*part.text(name)); });
  }
  std::vector<Plot> plots{Plot::time};
  if (counts > 1) plots.push_back(Plot::counts);
  if (asked.filter_errors.size() > 1 || asked.one_bit_errors.size() > 1)
    plots.push_back(Plot::errors);
  if (plots.size() > 1) plots.push_back(Plot::reads);
  return plots;
}

void check_recipe_is_alone(const Arguments& arguments) {
  require_key_files(arguments, "KEYS");
  for (const char* other : {"KEYS", "--keys", "--universe-bits", "--fold"}) {
    if (arguments.has(other))
      fail(ErrorCode::invalid_argument,
           "--generate makes integers of its own, so it cannot go with ", other);
  }
}

/// Without their folders, which say more about the machine than about the keys.
std::string names_of(const std::vector<std::string>& paths) {
  std::string names;
  for (const std::string& path : or_standard_input(paths)) {
    if (!names.empty()) names += ", ";
    names += printable(std::filesystem::path(input_name(path)).filename().string());
  }
  return names;
}

int run_compare(const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.list("KEYS");
  const std::optional<std::string> recipe = arguments.text("--generate");
  if (recipe) check_recipe_is_alone(arguments);
  const CompareOptions asked = compare_options(arguments);
  const auto counts = list_of(arguments, "--counts",
                              [](auto& part, auto& name) { return part.number(name, 1).value(); });
  const std::vector<Plot> plots = plots_of(arguments, asked, counts.size());
  const bool csv = arguments.has("--csv");
  if (csv && arguments.has("--json"))
    fail(ErrorCode::invalid_argument, "give --csv or --json, not both");
  const bool is_table = !csv && !arguments.has("--json");
  std::optional<AtomicFile> image;
  const std::optional<std::string> image_path = arguments.text("--svg");
  const bool image_is_output = image_path && Destination(*image_path).is_standard_output();
  if (image_is_output && !is_table) {
    fail(ErrorCode::invalid_argument, csv ? "--csv" : "--json", " and --svg ", *image_path,
         " would both go to standard output");
  }
  if (image_path) {
    if (!recipe) check_paths(or_standard_input(paths), *image_path);
    image.emplace(*image_path);
  }
  const std::vector<Comparison> sweep =
      recipe ? sweep_generated(*recipe, counts, asked)
             : sweep_files(paths, read_options(arguments), counts, asked);
  clear_progress_bar();
  if (image) {
    image->write(0, bytes_of(plot(sweep, plots, recipe.value_or(names_of(paths)))));
    image->commit();
  }
  if (!image_is_output) is_table ? print_tables(sweep) : print_sweep(sweep, csv);
  return success;
}

}  // namespace

Command compare_command() {
  return {
      "compare", "Measure every kind of table on your keys, beside hash sets",
      options({{"KEYS", "", "Files with one key on each line; - or none is standard input", false,
                true},
               {"--generate", "SHAPE:BITS",
                "Make integers instead: uniform, dense, strided or clustered"},
               {"--counts", "N,N,...", "Measure a sample of each of these sizes", false, true},
               {"--kind,--kinds", "A,B,...", "Only these kinds or hash sets (default: all)", false,
                true},
               {"--errors", "E,E,...", "Measure the kinds that err at each of these", false, true},
               {"--filter-errors", "E,E,...", "The same for the filters alone", false, true},
               {"--one-bit-errors", "E,E,...", "The same for the one-bit kinds alone", false, true},
               {"--probes", "R", "A query of a one-bit table is the vote of R bits (default: 1)"},
               {"--member-share", "P", "The share of the queries that are members (default: 0.5)"},
               {"--csv", "", "Print a line of CSV for each row"},
               {"--svg", "FILE", "Also plot space against query time, and a sweep's curves"},
               {"--plots", "A,B,...", "Which plots: time, reads, counts or errors", false, true},
               {"--max-size", "SIZE", "Skip any table that is larger (default: 256M)"},
               {"--memory", "SIZE", "Refuse keys that need more than this to build from"}},
              {"--keys", "--error", "--one-sided", "--probe-bits", "--smallest", "--universe-bits",
               "--seed", "--read-size", "--threads", "--fold", reads_sets, "--json"}),
      "  bitprobe compare words.txt\n"
      "  bitprobe compare blocked.txt --keys ip --svg blocked.svg\n"
      "  bitprobe compare --generate uniform:32 --counts 1e3,1e4,1e5,1e6 --csv\n"
      "  bitprobe compare ids.txt --keys int --kinds exact,bloom,fuse --errors 2^-8,2^-16 --json",
      run_compare};
}

}  // namespace bitprobe::cli
