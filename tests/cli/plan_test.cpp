#include "cli/shell.hpp"

namespace bitprobe {
namespace {

TEST(PlanCommand, PrintsAnEstimateThatDoesNotDependOnTheCores) {
  test::Shell().ok(R"(
    plan="bitprobe plan --count 1e6 --keys ip --kind one-probe"
    $plan | grep -E '^build_seconds +about [0-9.]+$'
    $plan --json | grep -E '"build_seconds": [0-9.]+,'
    first_core=$(awk '/Cpus_allowed_list/ { print $2 + 0 }' /proc/self/status)
    cmp <($plan --json) <(taskset -c "$first_core" $plan --json))");
}

}  // namespace
}  // namespace bitprobe
