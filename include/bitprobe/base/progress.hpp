#pragma once

#include <functional>
#include <string_view>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Told how far a long job has come: the name of the stage and the fraction of it that is done.
/// Calls never overlap, but may come from any thread. Throwing from it cancels the job.
using Progress = std::function<void(std::string_view stage, double fraction)>;

/// Told of something that the user should know but that is no error.
using Notice = std::function<void(std::string_view message)>;

}  // namespace bitprobe
#pragma GCC visibility pop
