#pragma once

#include <cstddef>
#include <functional>

namespace bitprobe {

/// The most threads that a request for `threads` gives, the caller's among them. It is never above
/// usable_cores(), which is read once in each process, and 0 asks for that many.
[[nodiscard]] unsigned thread_count(unsigned threads);

/// Runs `task(index, worker)` for every index below `count`, starting them in rising order.
/// `worker` is below `thread_count(threads)`, and tasks that run at once never share it, so it can
/// index scratch space. The first exception stops the hand-out and is thrown again here.
///
/// It carries on with the threads that can be started, if only the caller's, so no task may wait
/// for a later one. A call from within a task stays within the outer call's threads.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t index, unsigned worker)>& task);

}  // namespace bitprobe
