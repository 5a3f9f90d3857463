#pragma once

#include <cstddef>
#include <cstdint>

#include "bits/mixer.hpp"
#include "probing/code_rows.hpp"
#include "probing/run_view.hpp"

// OneBitView::probe_vectors() for two families of layouts.

namespace bitprobe {

std::size_t probe_runs(const RunTable& runs, const WordProbes& probes);

std::size_t probe_code_rows(const CodeRows& code, const Mixer<std::uint64_t>& mixer,
                            const WordProbes& probes);

}  // namespace bitprobe
