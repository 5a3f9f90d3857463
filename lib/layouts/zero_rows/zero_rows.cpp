// Hashed rows with zero rows after them, in about half the space of one-sided ones.

#include "probing/hashed_rows.hpp"

namespace bitprobe {

extern const Layout zero_rows_layout{
    .name = "zero-rows",
    .plan =
        [](const Request& request, const KeyStats& stats) {
          return request.one_sided ? std::nullopt : plan_hashed_rows(request, stats, false);
        },
    .build = build_hashed_rows,
    .open = open_hashed_rows,
    .one_bit = true,
};

}  // namespace bitprobe
