#include "sets/request.hpp"

#include "base/require.hpp"
#include "keys/types.hpp"

namespace bitprobe {

void check_options(KeyType type, const BuildOptions& options) {
  constexpr std::uint64_t least_memory = 64 << 10;
  constexpr ErrorCode code = ErrorCode::invalid_argument;
  const unsigned widest = widest_universe(type);
  if (!is_known(type)) fail(code, "unknown key type ", static_cast<int>(type));
  if (options.error) require_error(*options.error);
  if (options.probe_bits != 1 && options.probe_bits != 8) {
    fail(code, "`probe_bits` must be 1 or 8, not ", options.probe_bits);
  }
  if (options.read_size < least_read_size || options.read_size > most_read_size) {
    fail(code, "`read_size` must be from ", format_size(least_read_size), " to ",
         format_size(most_read_size), ", not ", options.read_size);
  }
  if (is_textual(type) && options.universe_bits != 0) {
    fail(code, "`universe_bits` does not apply to ", key_type_name(type),
         " keys; add `key_type=int`, hex or ip");
  }
  if (type == KeyType::signed_integer && options.universe_bits != 0 &&
      options.universe_bits != 64) {
    fail(code, "signed keys have 64 bits; leave out `universe_bits`");
  }
  if (options.universe_bits > widest) {
    fail(code, "`universe_bits` must be from 1 to ", widest, " for ", key_type_name(type), " keys");
  }
  if (type != KeyType::text && options.fold) fail(code, "`fold` applies only to text keys");
  if (options.memory != 0 && options.memory < least_memory) {
    fail(code, "`memory` must be at least ", format_size(least_memory));
  }
  check_universe(kind_spec(options.kind), {type, options.universe_bits});
}

Resources resources_of(const BuildOptions& options) {
  return {options.threads,  options.max_size, options.memory, options.temporary_directory,
          options.progress, options.notice};
}

Request make_request(const KindSpec& spec, const Universe& universe, const BuildOptions& options) {
  check_universe(spec, universe);
  Request request{.kind = spec.name,
                  .universe = universe,
                  .seed = options.seed.value_or(0),
                  .tag_bytes = spec.tag_bytes,
                  .resources = resources_of(options),
                  .probe_bits = options.probe_bits,
                  .smallest = options.smallest,
                  .read_size = options.read_size};
  if (spec.family == Family::one_bit) {
    request.error = options.error.value_or(0.25);
    request.one_sided = options.one_sided || request.error == 0.5;
  } else if (spec.family == Family::filter) {
    request.error = options.error.value_or(1.0 / 256);
  }
  return request;
}

}  // namespace bitprobe
