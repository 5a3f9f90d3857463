#include "base/crew.hpp"

#include <exception>

#include "base/cores.hpp"

namespace bitprobe {

Crew::~Crew() {
  {
    const std::scoped_lock lock(mutex_);
    dismissed_ = true;
  }
  called_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Crew::run(unsigned helpers, const Job& job) {
  {
    const std::scoped_lock lock(mutex_);
    job_ = &job;
    vacancies_ = helpers;
    joined_ = 0;
  }
  for (unsigned i = 0; i < helpers; ++i) called_.notify_one();
  grow_to(helpers);
  job(0);
  std::unique_lock lock(mutex_);
  vacancies_ = 0;
  finished_.wait(lock, [this] { return working_ == 0; });
}

void Crew::grow_to(unsigned helpers) noexcept {
  try {
    while (threads_.size() < helpers) threads_.emplace_back([this] { serve(); });
  } catch (const std::exception&) {
    // A limit on processes or memory. It may have lifted by the next job, which tries again.
    return;
  }
}

void Crew::serve() {
  // The thread outlives the call that started it, whose caller may be pinned to one core.
  adopt_process_affinity();
  std::unique_lock lock(mutex_);
  for (;;) {
    called_.wait(lock, [this] { return vacancies_ > 0 || dismissed_; });
    if (dismissed_) return;
    --vacancies_;
    ++working_;
    const unsigned worker = ++joined_;
    const Job& job = *job_;
    lock.unlock();
    job(worker);
    lock.lock();
    if (--working_ == 0) finished_.notify_one();
  }
}

}  // namespace bitprobe
