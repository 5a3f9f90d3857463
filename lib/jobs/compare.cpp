#include <bitprobe/jobs/sweep.hpp>

#include <algorithm>
#include <limits>
#include <new>

#include "base/require.hpp"
#include "jobs/compare_keys.hpp"
#include "jobs/trial.hpp"
#include "sets/build.hpp"
#include "sets/description.hpp"

namespace bitprobe {
namespace {

constexpr std::size_t rounds = 9;

/// Empty unless the plan alone is over the limit.
std::optional<double> size_over_limit(const KeyCollector& keys, std::uint64_t count,
                                      BuildOptions options) {
  const auto limit = static_cast<double>(options.max_size);
  const double members =
      keys.has_ranges() ? count_addresses(keys.merged_ranges()) : static_cast<double>(count);
  const bool as_ranges =
      keys.has_ranges() && std::ranges::any_of(kind_spec(options.kind).layouts,
                                               &Layout::keeps_ranges, &KindLayout::layout);
  if (members > max_keys || as_ranges) return std::nullopt;
  options.max_size = std::numeric_limits<std::uint64_t>::max();
  options.universe_bits = keys.universe().bits;
  try {
    const double bytes =
        plan(keys.universe().type, static_cast<std::uint64_t>(members), options).file_bytes;
    return bytes > limit ? std::optional(bytes) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Those at which to measure a kind. An empty one leaves the error to the kind.
std::vector<std::optional<double>> errors_for(Kind kind, const CompareOptions& options) {
  const bool is_available = std::ranges::count(available_kinds(), kind) != 0;
  if (!is_available || kind_spec(kind).family == Family::exact) return {std::nullopt};
  const std::vector<double>& errors =
      kind_spec(kind).family == Family::filter ? options.filter_errors : options.one_bit_errors;
  if (errors.empty()) return {options.build.error};
  return {errors.begin(), errors.end()};
}

/// One for each kind and error, and then one for each rival.
std::vector<Measurement> blank_rows(const CompareOptions& options) {
  std::vector<Kind> kinds;
  if (options.with_kinds) kinds = options.kinds.empty() ? available_kinds() : options.kinds;
  std::vector<Measurement> rows;
  for (const Kind kind : kinds) {
    for (const std::optional<double> error : errors_for(kind, options)) {
      const auto is_same = [&](const Measurement& row) {
        return row.kind == kind && row.asked_error == error;
      };
      if (std::ranges::any_of(rows, is_same)) continue;
      rows.emplace_back().kind = kind;
      rows.back().asked_error = error;
    }
  }
  for (const Rival& rival : options.rivals) rows.emplace_back().rival = rival.name;
  return rows;
}

/// Builds and measures the rows. One that fails is skipped, and loses no other.
class Contest {
 public:
  Contest(const KeyCollector& keys, const Workload& queries, const CompareOptions& options,
          std::size_t rows)
      : keys_(keys), queries_(queries), options_(options), steps_(rows + 1) {}

  void enter_kind(Measurement& row) {
    const std::string stage = start(row);
    BuildOptions build = options_.build;
    build.kind = row.kind;
    build.seed = build.seed.value_or(0);
    build.notice = {};
    if (row.asked_error) build.error = row.asked_error;
    if (build.progress)
      build.progress = [&](std::string_view part, double done) {
        report(concat(stage, ": ", part), done);
      };
    enter(row, nullptr, [&] {
      return std::make_unique<TableSubject>(
          OpenTable(build_table(kind_spec(row.kind), keys_, build), {.verify = false}),
          options_.probes);
    });
    if (row.skipped) row.planned_bytes = size_over_limit(keys_, queries_.keys(), build);
  }

  void enter_rival(Measurement& row, const Rival& rival) {
    start(row);
    if (keys_.has_ranges() || keys_.empty()) {
      row.skipped = keys_.empty() ? "there are no keys" : "it takes no ranges";
      return;
    }
    const KeySet members = KeySource(keys_, {}).load();
    enter(row, &rival, [&] { return rival.build(lists_of(members)); });
  }

  /// The rows take turns, so that a slow spell of the machine falls on all of them alike.
  void time_queries() {
    ++started_;
    for (std::size_t round = 0; round < rounds; ++round) {
      for (Trial& trial : trials_) {
        if (!trial.row().skipped) attempt(trial.row(), [&] { trial.time_round(); });
      }
      report("timing queries", static_cast<double>(round + 1) / rounds);
    }
  }

 private:
  std::string start(const Measurement& row) {
    std::string stage = "building " + row.name();
    ++started_;
    report(stage, 0);
    return stage;
  }

  void enter(Measurement& row, const Rival* rival, const Trial::Build& build) {
    attempt(row, [&] {
      Trial trial(build, queries_, row);
      trial.examine(rival);
      trials_.push_back(std::move(trial));
    });
  }

  void attempt(Measurement& row, const std::function<void()>& step) const {
    try {
      step();
    } catch (const std::bad_alloc&) {
      row.skipped = "out of memory";
    } catch (const std::exception& error) {
      if (is_reporting_) throw;
      row.skipped = error.what();
    }
  }

  /// Each row is one step, and the timing is the last. What the callback throws cancels them all.
  void report(std::string_view stage, double done) {
    if (!options_.build.progress) return;
    reached_ = std::max(reached_, static_cast<double>(started_ - 1) + done);
    is_reporting_ = true;
    options_.build.progress(stage, reached_ / static_cast<double>(steps_));
    is_reporting_ = false;
  }

  const KeyCollector& keys_;
  const Workload& queries_;
  const CompareOptions& options_;
  std::vector<Trial> trials_;
  std::size_t steps_;
  std::size_t started_ = 0;
  double reached_ = 0;
  bool is_reporting_ = false;
};

}  // namespace

void CompareOptions::choose(std::span<const std::string> names) {
  const std::vector<Rival> usual = usual_rivals();
  kinds.clear();
  rivals = names.empty() ? usual : std::vector<Rival>();
  for (const std::string& name : names) {
    const auto rival = std::ranges::find(usual, name, &Rival::name);
    rival != usual.end() ? rivals.push_back(*rival) : kinds.push_back(parse_kind(name));
  }
  with_kinds = names.empty() || !kinds.empty();
}

BuildOptions collecting_options(const CompareOptions& options) {
  constexpr ErrorCode code = ErrorCode::invalid_argument;
  std::ranges::for_each(options.filter_errors, require_error);
  std::ranges::for_each(options.one_bit_errors, require_error);
  if (options.probes == 0) fail(code, "a query needs at least one probe");
  if (!(options.member_share >= 0 && options.member_share <= 1)) {
    fail(code, "`member_share` must be from 0 to 1, not ", options.member_share);
  }
  for (const Rival& rival : options.rivals) {
    if (rival.name.empty() || !rival.build)
      fail(code, "a rival needs a name and a way to build it");
  }
  // The kind `exact` takes every key, so no other kind's limits stop the reading.
  BuildOptions collecting = options.build;
  collecting.kind = Kind::exact;
  return collecting;
}

Comparison compare_keys(const KeyCollector& keys, const CompareOptions& options) {
  const std::uint64_t seed = options.build.seed.value_or(0);
  const Workload queries(keys, seed, options.member_share);
  const Universe universe = keys.universe();
  Comparison comparison{.key_type = universe.type,
                        .universe_bits = universe.bits,
                        .keys = queries.keys(),
                        .ranges = keys.has_ranges(),
                        .entropy_bits_per_key = std::nullopt,
                        .results = blank_rows(options),
                        .seed = seed,
                        .probes = options.probes,
                        .member_share = options.member_share};
  if (!universe.is_text() && !comparison.ranges && comparison.keys != 0) {
    comparison.entropy_bits_per_key = entropy_per_key(universe.bits, comparison.keys);
  }
  Contest contest(keys, queries, options, comparison.results.size());
  auto rival = options.rivals.begin();
  for (Measurement& row : comparison.results) {
    row.rival.empty() ? contest.enter_kind(row) : contest.enter_rival(row, *rival++);
  }
  contest.time_queries();
  return comparison;
}

Comparison compare(KeyType type, KeySpan keys, const CompareOptions& options) {
  return sweep(type, keys, {}, options).front();
}

Comparison compare_files(std::span<const std::string> paths, const ReadOptions& reading,
                         const CompareOptions& options) {
  return sweep_files(paths, reading, {}, options).front();
}

}  // namespace bitprobe
