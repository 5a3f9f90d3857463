#pragma once

#include <memory>
#include <optional>

#include "table/layout.hpp"

// Every member sets its cell in each of D rows of W bits. The rows' functions are independent and
// strongly universal, so a non-member's cell is set with probability at most K (1 / W + 2^-64),
// independently from row to row. A binomial tail times the size of the universe then bounds the
// chance that any key at all has too many cells set.
//
// A one-sided table has those rows alone. A two-sided one adds as many zero rows as a member may be
// wrong on, so that D is that much less than the degree.

namespace bitprobe {

[[nodiscard]] std::optional<Scheme> plan_hashed_rows(const Request& request, const KeyStats& stats,
                                                     bool one_sided);
bool build_hashed_rows(const Scheme& scheme, const KeySource& source, TableWriter& writer);
[[nodiscard]] std::unique_ptr<const View> open_hashed_rows(const StoredTable& table);

}  // namespace bitprobe
