#include "base/parallel.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <latch>
#include <set>
#include <thread>
#include <vector>

#include "base/crew.hpp"

namespace bitprobe {
namespace {

/// Returns only if two threads are in tasks at once.
void meet_on_two_threads() {
  std::latch both(2);
  parallel_for(2, 2, [&](std::size_t, unsigned) { both.arrive_and_wait(); });
}

TEST(Threads, ACrewLendsAsManyHelpersAsEachJobAsksFor) {
  Crew crew;
  for (const unsigned helpers : {7U, 2U, 0U, 9U, 1U}) {
    std::array<std::thread::id, 10> seen{};
    std::latch all(helpers + 1);
    std::atomic<unsigned> calls = 0;
    crew.run(helpers, [&](unsigned worker) {
      seen.at(worker) = std::this_thread::get_id();
      if (calls++ <= helpers) all.arrive_and_wait();
    });
    EXPECT_EQ(calls, helpers + 1);
    EXPECT_EQ(seen[0], std::this_thread::get_id());
    EXPECT_EQ(std::set(seen.begin(), seen.begin() + helpers + 1).size(), helpers + 1);
  }
}

TEST(Threads, ACallWithinATaskStaysOnThatTasksThread) {
  for (const unsigned threads : {1U, 2U}) {
    parallel_for(4, threads, [](std::size_t, unsigned) {
      const std::thread::id outer = std::this_thread::get_id();
      parallel_for(2000, 0, [&](std::size_t, unsigned) {
        std::this_thread::yield();
        EXPECT_EQ(std::this_thread::get_id(), outer);
      });
    });
  }
}

TEST(Threads, ACallWithinALoneTaskHasTheOuterCallsThreads) {
  if (thread_count(2) < 2) GTEST_SKIP() << "one core";
  parallel_for(1, 2, [](std::size_t, unsigned) { meet_on_two_threads(); });
}

TEST(Threads, ManyShortCallsOverlap) {
  std::vector<std::jthread> callers(4);
  for (std::jthread& caller : callers) {
    caller = std::jthread([] {
      std::vector<std::size_t> sums(thread_count(0));
      for (int call = 0; call < 2000; ++call) {
        parallel_for(5, 0, [&](std::size_t index, unsigned worker) { sums.at(worker) += index; });
      }
      std::size_t total = 0;
      for (const std::size_t sum : sums) total += sum;
      EXPECT_EQ(total, 2000U * (0 + 1 + 2 + 3 + 4));
    });
  }
}

// ThreadSanitizer cannot follow a child that starts threads, and runs only the suite Threads.
TEST(Fork, AChildStartsItsOwnThreads) {
  if (thread_count(2) < 2) GTEST_SKIP() << "one core";
  meet_on_two_threads();
  const pid_t child = fork();
  ASSERT_GE(child, 0);
  if (child == 0) {
    meet_on_two_threads();
    std::_Exit(0);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
  meet_on_two_threads();
}

}  // namespace
}  // namespace bitprobe
