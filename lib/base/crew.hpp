#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bitprobe {

/// Threads that help one caller at a time, and sleep between its jobs.
class Crew {
 public:
  using Job = std::function<void(unsigned worker)>;

  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  /// Runs `job(0)` here, while up to `helpers` threads join in as `job(1)`, `job(2)` and so on.
  /// A thread that cannot be started, or that wakes after `job(0)` has returned, takes no part, so
  /// `job(0)` must be able to do all the work. Returns once every call has. `job` must not throw.
  void run(unsigned helpers, const Job& job);

 private:
  void grow_to(unsigned helpers) noexcept;
  void serve();

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable called_;
  std::condition_variable finished_;
  const Job* job_ = nullptr;
  /// The helpers that may still join the job, that have joined it, and that are still in it.
  unsigned vacancies_ = 0;
  unsigned joined_ = 0;
  unsigned working_ = 0;
  bool dismissed_ = false;
};

}  // namespace bitprobe
