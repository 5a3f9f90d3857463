#include "base/parallel.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <limits>
#include <memory>
#include <utility>

#include "base/cores.hpp"
#include "base/crew.hpp"

namespace bitprobe {
namespace {

// What calls share is two atomics and no lock, so a fork in another thread can come at any moment.

/// usable_cores() as first read, or 0. It must not change, since callers size arrays by it.
constinit std::atomic<unsigned> known_cores{0};

/// The crew of the last call, which spares the next one the cost of starting threads. A call takes
/// it out while it runs, so calls that overlap have a crew each.
constinit std::atomic<Crew*> spare_crew{nullptr};

/// A forked child has none of its parent's threads, so it can neither use nor destroy their crew.
void forget_parent() {
  spare_crew = nullptr;
  known_cores = 0;
}

/// Ends the spare threads before the program exits or the library is unloaded.
const struct Lifetime {
  Lifetime() noexcept { pthread_atfork(nullptr, nullptr, forget_parent); }
  ~Lifetime() { delete spare_crew.exchange(nullptr); }
} lifetime;

/// The most threads that a call from this thread may use, given the calls that it is inside.
constinit thread_local unsigned allowance = std::numeric_limits<unsigned>::max();

class AllowanceScope {
 public:
  explicit AllowanceScope(unsigned threads) : outer_(std::exchange(allowance, threads)) {}
  AllowanceScope(const AllowanceScope&) = delete;
  AllowanceScope& operator=(const AllowanceScope&) = delete;
  ~AllowanceScope() { allowance = outer_; }

 private:
  unsigned outer_;
};

unsigned cores() {
  unsigned none = 0;
  if (known_cores == 0) known_cores.compare_exchange_strong(none, usable_cores());
  return known_cores;
}

void run_on_crew(unsigned helpers, const Crew::Job& job) {
  std::unique_ptr<Crew> crew(spare_crew.exchange(nullptr));
  if (!crew) crew = std::make_unique<Crew>();
  crew->run(helpers, job);
  delete spare_crew.exchange(crew.release());
}

}  // namespace

unsigned thread_count(unsigned threads) {
  if (threads == 1) return 1;
  return threads == 0 ? cores() : std::min(threads, cores());
}

void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t index, unsigned worker)>& task) {
  const unsigned allowed = threads == 0 ? allowance : std::min(threads, allowance);
  const auto workers =
      static_cast<unsigned>(count <= 1 ? 1 : std::min<std::size_t>(thread_count(allowed), count));
  if (workers == 1) {
    const AllowanceScope scope(allowed);
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  std::atomic<std::size_t> next{0};
  std::atomic_flag failed;
  std::exception_ptr failure;
  run_on_crew(workers - 1, [&](unsigned worker) {
    const AllowanceScope scope(1);
    try {
      for (std::size_t index = next++; index < count; index = next++) task(index, worker);
    } catch (...) {
      next = count;
      if (!failed.test_and_set()) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace bitprobe
