#include <bitprobe/sets/sdsl.hpp>

#include "layouts/declared.hpp"
#include "sets/kind.hpp"

namespace bitprobe {

void register_sdsl_kinds() {
  static const std::vector<KindSpec> kinds{
      {
          .kind = Kind::elias_fano,
          .name = "elias-fano",
          .family = Family::exact,
          .summary = "sorted numbers in the Elias-Fano code, by sdsl-lite",
          .takes_text = false,
          .widest_key = 64,
          .tag_bytes = 0,
          .layouts = {{&elias_fano_layout}},
      },
      {
          .kind = Kind::rrr,
          .name = "rrr",
          .family = Family::exact,
          .summary = "a compressed bitmap of the universe, by sdsl-lite",
          .takes_text = false,
          .widest_key = 64,
          .tag_bytes = 0,
          .layouts = {{&rrr_layout}},
      },
  };
  for (const KindSpec& spec : kinds) register_kind(spec);
}

}  // namespace bitprobe
