#include "probing/vector_probes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "probing/vector_probes.cpp"
#include <hwy/foreach_target.h>

#include "probing/probe_loop-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitprobe::HWY_NAMESPACE {
namespace {

/// RunGraph::run_start().
HWY_INLINE Words run_starts(const RunGraph& graph, Words run, Words row, Words width) {
  if (!graph.mixes_words) {
    const Words half = hn::Add(hn::Add(multiply_halves(run, broadcast(RunGraph::run_step)),
                                       multiply_halves(row, broadcast(RunGraph::row_step))),
                               broadcast(graph.salt));
    const Words product = multiply_halves(half, hn::Xor(half, broadcast(graph.salt >> 32)));
    return hn::ShiftRight<32>(multiply_halves(hn::ShiftRight<16>(product), width));
  }
  Words x = hn::Add(multiply_halves(run, broadcast(RunGraph::most_rows)), row);
  x = multiply(hn::Xor(x, broadcast(graph.salt)), broadcast(first_multiplier));
  return scale_words(multiply(hn::Xor(x, hn::ShiftRight<32>(x)), broadcast(second_multiplier)),
                     width);
}

/// RunView::cell(), with RunGraph's index(), bucket() and column(), and then ZeroRows::cell().
std::size_t run_kernel(const RunTable& runs, const WordProbes& probes) {
  const RunGraph graph = runs.graph;
  const ZeroRows zeros = runs.zeros();
  const std::uint64_t* const buckets = runs.widths.packed();
  // With these, a key and a bucket's start fit in half a word.
  const bool narrow = (graph.mask | runs.widths.total()) >> 32 == 0;
  const auto times = [&](Words a, std::uint64_t b) HWY_ATTR {
    return narrow ? multiply_halves(a, broadcast(b)) : multiply(a, broadcast(b));
  };
  return probe_loop<false>(probes, [&](Words key, Words row) HWY_ATTR {
    const Words index = hn::And(times(key, graph.multiplier), broadcast(graph.mask));
    const Words run = hn::ShiftRight<RunGraph::run_bits>(index);
    const Words bucket =
        shift_right(multiply_halves(run, broadcast(graph.buckets)), graph.bucket_shift);
    const Words packed = gather_words(buckets, hn::ShiftLeft<3>(bucket));
    const Words width =
        hn::ShiftLeft<6>(hn::And(packed, broadcast(low_mask(BucketWidths::width_bits))));
    const Words column = wrap(hn::Add(run_starts(graph, run, row, width),
                                      hn::And(index, broadcast(RunGraph::run_keys - 1))),
                              width);
    const Words start = times(hn::ShiftRight<BucketWidths::width_bits>(packed), 64 * graph.rows);
    const Words stored = hn::Add(hn::Add(start, multiply_halves(row, width)), column);
    const Words past = hn::Sub(row, broadcast(zeros.stored_rows));
    const Words own = hn::Add(past, broadcast(zeros.stored_cells));
    return hn::IfThenElse(hn::TestBit(past, broadcast(std::uint64_t{1} << 63)), stored, own);
  });
}

/// CodeRows::word_cell() in doubles, which hold these numbers exactly.
std::size_t code_kernel(const CodeRows& code, const Mixer<std::uint64_t>& given,
                        const WordProbes& probes) {
  const Mixer<std::uint64_t> mixer = given;
  const unsigned rest_bits = code.rest_bits();
  const std::uint64_t coefficients = code.coefficients();
  const std::uint64_t bucket_cells = 8 * code.bucket_bytes();
  if (!code.has_word_cells() || rest_bits + width_of(coefficients) > 50 ||
      code.shape().bucket_bits > 32 || bucket_cells >> 32 != 0) {
    return 0;
  }
  const hn::Rebind<double, WordTag> real;
  const auto prime = hn::Set(real, static_cast<double>(code.shape().prime));
  const auto inverse = hn::Div(hn::Set(real, 1), prime);
  // The low bits of 2^52 + n are n.
  const auto offset = hn::Set(real, 0x1p52);
  const auto to_real = [&](Words word) HWY_ATTR {
    return hn::Sub(hn::Or(hn::BitCast(real, word), offset), offset);
  };
  // Below 2^50 the product is off by less than the half that is added.
  const auto divide = [&](hn::Vec<decltype(real)> number) HWY_ATTR {
    return hn::Floor(hn::Mul(hn::Add(number, hn::Set(real, 0.5)), inverse));
  };
  const auto xorshift = [&](Words x) HWY_ATTR { return hn::Xor(x, shift_right(x, mixer.shift)); };
  return probe_loop<false>(probes, [&](Words key, Words row) HWY_ATTR {
    Words x = xorshift(hn::Xor(key, broadcast(mixer.salt)));
    x = xorshift(hn::And(multiply(x, broadcast(mixer.first)), broadcast(mixer.mask)));
    x = xorshift(hn::And(multiply(x, broadcast(mixer.second)), broadcast(mixer.mask)));
    const auto point = to_real(row);
    auto quotient = to_real(hn::And(x, broadcast(low_mask(rest_bits))));
    auto sum = quotient;
    auto power = point;
    for (std::uint64_t left = coefficients; --left != 0; power = hn::Mul(power, point)) {
      quotient = divide(quotient);
      sum = hn::MulAdd(quotient, power, sum);
    }
    const auto within = hn::MulAdd(hn::Sub(point, divide(sum)), prime, sum);
    const Words cell = hn::BitCast(WordTag(), hn::Xor(hn::Add(within, offset), offset));
    return hn::Add(multiply_halves(shift_right(x, rest_bits), broadcast(bucket_cells)), cell);
  });
}

}  // namespace
}  // namespace bitprobe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitprobe {

HWY_EXPORT(run_kernel);
HWY_EXPORT(code_kernel);

std::size_t probe_runs(const RunTable& runs, const WordProbes& probes) {
  return HWY_DYNAMIC_DISPATCH(run_kernel)(runs, probes);
}

std::size_t probe_code_rows(const CodeRows& code, const Mixer<std::uint64_t>& mixer,
                            const WordProbes& probes) {
  return HWY_DYNAMIC_DISPATCH(code_kernel)(code, mixer, probes);
}

}  // namespace bitprobe
#endif
