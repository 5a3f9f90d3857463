#pragma once

#include <bitprobe/bitprobe.hpp>

#include <malloc.h>

#include <cstdlib>
#include <iostream>
#include <map>
#include <optional>
#include <sstream>

#include "base/machine_memory.hpp"
#include "bits/mixer.hpp"
#include "harness.hpp"

// Tables and peers on the same keys and queries. A time is that of one query. Counters give the
// size and the time to build on one thread.

namespace bitprobe::bench {

inline constexpr std::size_t query_count = 1 << 21;
inline constexpr std::size_t run_size = 1 << 15;

/// Answers the `run_size` queries from `first` on.
using Asker = std::function<void(std::size_t first, std::uint8_t* answers)>;

struct Built {
  Asker singly;
  Asker together;
  double bytes = 0;
  double build_ns = 0;
};

struct Asking {
  /// Half of the queries are members, or else only those that are by chance.
  bool members = true;
  /// The others are members with one letter changed, or random numbers of the universe. With this
  /// they lie in the gap after a random member, so that no structure can dismiss them early.
  bool in_gaps = false;
  /// Which query comes next depends on the answer, so a time is a latency.
  bool chained = false;
};

/// `Value` is what a peer stores. `Given` is what a Set is asked.
template <typename Value>
struct Workload {
  static constexpr bool is_text = std::is_same_v<Value, std::string>;
  using Given = std::conditional_t<is_text, std::string_view,
                                   std::conditional_t<sizeof(Value) <= 8, std::uint64_t, Key>>;

  /// For Asking::in_gaps the keys are sorted.
  Workload(std::vector<Value> distinct, unsigned bits, Asking asking = {})
      : keys(std::move(distinct)), queries(query_count), chained(asking.chained) {
    Random random(1, "benchmark queries");
    for (Value& key : queries) {
      const std::size_t index = random.below(keys.size());
      key = keys[index];
      if (asking.members && random() % 2 == 0) continue;
      if constexpr (is_text) {
        key[random.below(key.size())] = static_cast<char>('0' + random.below(10));
      } else {
        const std::uint64_t high = random();
        const Uint128 any = make_uint128(high, random());
        const Value gap = index + 1 < keys.size() ? keys[index + 1] - key - 1 : 0;
        const bool between = asking.in_gaps && gap != 0;
        key = static_cast<Value>(between ? key + 1 + any % gap : any >> (128 - bits));
      }
    }
    std::shuffle(keys.begin(), keys.end(), random);
    given_queries = as_given(queries);
  }

  static std::vector<Given> as_given(const std::vector<Value>& values) {
    if constexpr (std::is_same_v<Given, Key>) {
      std::vector<Key> given;
      given.reserve(values.size());
      for (const Uint128 value : values) given.push_back(Key::integer(value));
      return given;
    } else {
      return {values.begin(), values.end()};
    }
  }

  std::vector<Value> keys;
  std::vector<Value> queries;
  std::vector<Given> given_queries;
  bool chained;
};

template <typename AnySet, typename Query>
void ask_each(const AnySet& set, const Query* queries, bool chained,
              std::uint8_t* __restrict answers) {
  if (!chained) {
    for (std::size_t i = 0; i < run_size; ++i) answers[i] = set.contains(queries[i]) ? 1 : 0;
    return;
  }
  std::size_t last = 0;
  for (std::size_t i = 0; i < run_size; ++i) {
    answers[i] = set.contains(queries[i ^ last]) ? 1 : 0;
    // A yes moves to the other half of the run, and not to a query that was just asked.
    last = answers[i] * (run_size / 2);
  }
}

inline double heap_bytes() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

/// The structure of this name. Structures are kept for later repetitions until they take a third
/// of the machine's memory.
inline const Built& obtain(const std::string& name, const std::function<Built()>& build) {
  static std::map<std::string, Built> kept;
  if (kept.contains(name)) return kept.at(name);
  double bytes = 0;
  for (const auto& entry : kept) bytes += entry.second.bytes;
  if (bytes > machine_memory() / 3) kept.clear();
  Built built = build();
  std::vector<double> times{built.build_ns};
  while (times.size() < 5 && times.front() < 3e7) times.push_back(build().build_ns);
  std::ranges::sort(times);
  built.build_ns = times[times.size() / 2];
  return kept[name] = std::move(built);
}

inline void add_contender(const std::string& name, std::size_t keys,
                          const std::function<Built()>& build, bool batch) {
  const auto measure = [=](benchmark::State& state) {
    const Built& built = obtain(name, build);
    const Asker& ask = batch ? built.together : built.singly;
    static std::vector<std::uint8_t> answers(run_size);
    static std::size_t first = 0;
    const auto ask_next = [&] { ask(first = (first + run_size) % query_count, answers.data()); };
    for (double warming = 0; warming < 3e7;) warming += time_ns(ask_next);
    while (state.KeepRunningBatch(run_size)) ask_next();
    state.counters["bits_per_key"] = 8 * built.bytes / static_cast<double>(keys);
    state.counters["build_ns_per_key"] = built.build_ns / static_cast<double>(keys);
  };
  benchmark::RegisterBenchmark((name + (batch ? " batch" : "")).c_str(), measure)->UseRealTime();
}

/// A peer's size is that of its stored form if it has one, or else what it adds to the heap.
template <typename Peer, typename Value>
void add_peer(const std::string& name, std::size_t keys, const Lazy<Workload<Value>>& work) {
  const auto build = [=] {
    const std::vector<Value>& members = work->keys;
    const double before = heap_bytes();
    Built built;
    std::shared_ptr<const Peer> peer;
    built.build_ns = time_ns([&] { peer = std::make_shared<Peer>(members); });
    built.bytes = heap_bytes() - before;
    if constexpr (requires { peer->bytes(); }) built.bytes = static_cast<double>(peer->bytes());
    built.singly = [=](std::size_t first, std::uint8_t* answers) {
      ask_each(*peer, &work->queries[first], work->chained, answers);
    };
    return built;
  };
  add_contender(name, keys, build, false);
}

struct WideSet {
  [[nodiscard]] bool contains(Uint128 key) const { return table.contains(Key::integer(key)); }

  const Set& table;
};

/// A one-bit table is timed on one probe, with the making of its coins.
template <typename Value>
Built ask_table(const Lazy<Workload<Value>>& work, const Set& table) {
  Built built;
  const bool one_bit = table.info().degree != 0;
  built.bytes = static_cast<double>(table.bytes().size());
  built.singly = [=](std::size_t first, std::uint8_t* __restrict answers) {
    const auto* queries = &work->given_queries[first];
    if constexpr (std::is_same_v<Value, Uint128>) {
      // An array of Key objects would crowd the table out of the caches.
      if (!one_bit) return ask_each(WideSet{table}, &work->queries[first], work->chained, answers);
    }
    if (one_bit) {
      for (std::size_t i = 0; i < run_size; ++i) {
        answers[i] = table.query(queries[i], split_mix(first, i));
      }
    } else {
      ask_each(table, queries, work->chained, answers);
    }
  };
  built.together = [=](std::size_t first, std::uint8_t* answers) {
    table.query_many(std::span(work->given_queries).subspan(first, run_size), first,
                     {answers, run_size});
  };
  return built;
}

template <typename Value>
Built build_table(const Lazy<Workload<Value>>& work, const BuildOptions& options) {
  const auto keys = Workload<Value>::as_given(work->keys);
  std::optional<Set> made;
  const double build_ns = time_ns([&] { made = Set::build(keys, options); });
  Built built = ask_table(work, *made);
  built.build_ns = build_ns;
  return built;
}

template <typename Value>
void add_table(const std::string& name, std::size_t keys, const Lazy<Workload<Value>>& work,
               BuildOptions options) {
  options.seed = 1;
  options.threads = 1;
  for (const bool batch : {false, true}) {
    add_contender(name, keys, [=] { return build_table(work, options); }, batch);
  }
}

/// A bijection of the counter, so that the keys are distinct.
template <typename Word>
std::vector<Word> distinct_words(std::size_t count) {
  const Mixer<std::uint64_t> mixer(8 * sizeof(Word), golden_step);
  std::vector<Word> keys(count);
  for (std::size_t i = 0; i < count; ++i) keys[i] = static_cast<Word>(mixer(mixer(i)));
  return keys;
}

inline const char* const chosen_sizes = std::getenv("BITPROBE_BENCH_KEYS");

/// The numbers of random keys in BITPROBE_BENCH_KEYS, or else in `usual`, each with its spelling.
inline std::vector<std::pair<std::string, std::size_t>> chosen_counts(const char* usual) {
  std::vector<std::pair<std::string, std::size_t>> counts;
  std::istringstream sizes(chosen_sizes != nullptr ? chosen_sizes : usual);
  for (std::string size; sizes >> size;) {
    const double count = std::strtod(size.c_str(), nullptr);
    if (!(count >= 1 && count <= 1e9)) {
      std::cerr << "BITPROBE_BENCH_KEYS takes numbers from 1 to 1e9, not " << size << '\n';
      std::exit(1);
    }
    counts.emplace_back(size, static_cast<std::size_t>(count));
  }
  return counts;
}

/// As run(), with shorter repetitions, since there are many. A later flag overrides that.
inline int run_briefly(int argc, char** argv) {
  std::string brief = "--benchmark_min_time=0.05";
  std::vector<char*> words(argv, argv + argc);
  words.insert(words.begin() + 1, brief.data());
  return run(argc + 1, words.data());
}

}  // namespace bitprobe::bench
