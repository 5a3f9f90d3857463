// Hashed rows that never err on a member.

#include "probing/hashed_rows.hpp"

namespace bitprobe {

extern const Layout union_bound_layout{
    .name = "union-bound",
    .plan = [](const Request& request,
               const KeyStats& stats) { return plan_hashed_rows(request, stats, true); },
    .build = build_hashed_rows,
    .open = open_hashed_rows,
    .one_bit = true,
};

}  // namespace bitprobe
