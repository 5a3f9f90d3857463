// Preloaded into the command, this stands in for a machine. It reads three variables:
//   MOCK_CORES    the cores in the affinity mask
//   MOCK_THREADS  how many threads can be started, after which pthread_create fails as at a limit
//   MOCK_FOLDER   holds `cgroup` and `mountinfo`, in place of /proc/self. Each attempt to start a
//                 thread adds a line, "started" or "refused", to the file `threads` there.

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>

namespace {

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr) std::abort();
  return value;
}

template <typename Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*start)(void*),
                   void* argument) noexcept {
  static std::atomic<int> attempts;
  const bool allowed = attempts++ < std::stoi(setting("MOCK_THREADS"));
  std::ofstream(setting("MOCK_FOLDER") + "/threads", std::ios::app)
      << (allowed ? "started\n" : "refused\n");
  if (!allowed) return EAGAIN;
  using Create = int(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*);
  return original<Create>("pthread_create")(thread, attributes, start, argument);
}

int sched_getaffinity(pid_t /*process*/, std::size_t size, cpu_set_t* mask) noexcept {
  CPU_ZERO_S(size, mask);
  const std::size_t cores = std::stoul(setting("MOCK_CORES"));
  for (std::size_t core = 0; core < cores; ++core) CPU_SET_S(core, size, mask);
  return 0;
}

int sched_setaffinity(pid_t /*process*/, std::size_t /*size*/, const cpu_set_t* /*mask*/) noexcept {
  return 0;
}

/// std::ifstream calls one of these two.
FILE* fopen64(const char* path, const char* mode) {
  std::string name = path;
  if (name == "/proc/self/cgroup" || name == "/proc/self/mountinfo") {
    name = setting("MOCK_FOLDER") + std::strrchr(path, '/');
  }
  return original<FILE*(const char*, const char*)>("fopen64")(name.c_str(), mode);
}

FILE* fopen(const char* path, const char* mode) { return fopen64(path, mode); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
