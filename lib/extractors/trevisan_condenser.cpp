#include <bitprobe/extractors/trevisan.hpp>

#include <algorithm>
#include <bit>
#include <mutex>
#include <set>
#include <utility>

#include "base/elementary.hpp"
#include "base/parallel.hpp"
#include "codes/budget.hpp"
#include "extractors/checks.hpp"
#include "extractors/message_key.hpp"

namespace bitprobe {
namespace {

using Members = std::span<const std::uint32_t>;

/// The bits of `seed` at `members`, as a number.
std::uint64_t gather(std::uint64_t seed, Members members) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < members.size(); ++i) value |= (seed >> members[i] & 1) << i;
  return value;
}

/// The seed whose bits at `members` spell `value`, and whose other bits are 0.
std::uint64_t scatter(std::uint64_t value, Members members) {
  std::uint64_t seed = 0;
  for (std::size_t i = 0; i < members.size(); ++i) seed |= (value >> i & 1) << members[i];
  return seed;
}

/// How the seed looks from output bit `index`.
struct BitView {
  BitView(const WeakDesign& design, std::size_t index) {
    const Members own = design.set(index);
    for (std::uint32_t member = 0; member < design.universe(); ++member) {
      if (std::ranges::count(own, member) == 0) outside.push_back(member);
    }
    for (std::size_t earlier = 0; earlier < index; ++earlier) {
      std::vector<std::uint32_t>& common = shared.emplace_back();
      for (const std::uint32_t member : design.set(earlier)) {
        if (std::ranges::count(own, member) != 0) common.push_back(member);
      }
      table_bits += elementary::exp2(static_cast<double>(common.size()));
    }
  }

  /// How many words are decoded for this bit.
  [[nodiscard]] double words() const {
    return elementary::exp2(static_cast<double>(outside.size()) + table_bits);
  }

  std::vector<std::uint32_t> outside;
  /// For each earlier bit, the seed bits that it shares with this one.
  std::vector<std::vector<std::uint32_t>> shared;
  /// The total size of the earlier bits' truth tables, once the outside bits are fixed.
  double table_bits = 0;
};

/// Among the 2^rest_bits cells from `first`: the set ones in the lower half, less the upper half's.
std::int64_t preference(const CellSet& cells, std::uint64_t first, std::size_t rest_bits) {
  const std::uint64_t half = std::uint64_t{1} << (rest_bits - 1);
  std::int64_t sum = 0;
  for (std::uint64_t i = first; i < first + half; ++i) {
    sum += (cells[i] ? 1 : 0) - (cells[i + half] ? 1 : 0);
  }
  return sum;
}

}  // namespace

TrevisanCondenser::TrevisanCondenser(ConcatenatedCode code, WeakDesign design)
    : code_(std::move(code)), design_(std::move(design)) {
  check_key_bits(code_.message_bits());
  if (design_.set_size() != code_.place_bits() || design_.count() > 63) {
    fail(ErrorCode::invalid_argument, "this code needs a design of up to 63 sets of ",
         code_.place_bits(), " members, not ", design_.count(), " sets of ", design_.set_size());
  }
}

unsigned TrevisanCondenser::key_bits() const { return static_cast<unsigned>(code_.message_bits()); }

std::uint64_t TrevisanCondenser::degree() const { return degree_of_seed_bits(design_.universe()); }

std::uint64_t TrevisanCondenser::cell(Uint128 key, std::uint64_t seed) const {
  check_key(key, key_bits());
  check_seed(seed, degree());
  std::uint64_t output = 0;
  for (std::size_t i = 0; i < design_.count(); ++i) {
    output = output << 1 | std::uint64_t{code_.bit(key, gather(seed, design_.set(i)))};
  }
  return output;
}

std::vector<std::uint64_t> TrevisanCondenser::neighbours(Uint128 key) const {
  check_key(key, key_bits());
  std::vector<std::uint64_t> indices(listable(degree()));
  const std::uint64_t stride = cell_count() / indices.size();
  std::vector<std::uint8_t> codeword(std::size_t{1} << code_.place_bits());
  for (std::size_t place = 0; place < codeword.size(); ++place) {
    codeword[place] = code_.bit(key, place) ? 1 : 0;
  }
  for (std::size_t i = 0; i < design_.count(); ++i) {
    // Counting up flips the seed's lowest j + 1 bits, and so a fixed set of the place's bits.
    std::vector<std::uint64_t> flips;
    for (std::size_t j = 0; j <= design_.universe(); ++j) {
      flips.push_back(gather((std::uint64_t{2} << j) - 1, design_.set(i)));
    }
    for (std::uint64_t seed = 0, place = 0; seed < indices.size(); ++seed) {
      indices[seed] = indices[seed] << 1 | codeword[place];
      place ^= flips[static_cast<std::size_t>(std::countr_one(seed))];
    }
  }
  for (std::uint64_t seed = 0; seed < indices.size(); ++seed) indices[seed] += seed * stride;
  return indices;
}

double TrevisanCondenser::decode_cost(double /*row_load*/, std::uint64_t /*threshold*/) const {
  const double places = elementary::exp2(code_.place_bits());
  if (design_.universe() >= 64) return elementary::exp2(static_cast<double>(design_.universe()));
  double cost = 0;
  for (std::size_t i = 0; i < design_.count(); ++i) {
    const double per_place = code_.field().bits() + 4 * static_cast<double>(i) +
                             elementary::exp2(static_cast<double>(design_.count() - i));
    cost += BitView(design_, i).words() * (100 + places * per_place);
  }
  return cost;
}

Condenser::Row TrevisanCondenser::draw_row(Random& random) const {
  std::vector<std::uint64_t> seed((design_.universe() + 63) / 64);
  for (std::uint64_t& word : seed) word = random();
  std::vector<std::uint64_t> places(design_.count());
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Members members = design_.set(i);
    for (std::size_t j = 0; j < members.size(); ++j) {
      places[i] |= (seed[members[j] / 64] >> members[j] % 64 & 1) << j;
    }
  }
  return [this, places = std::move(places)](Uint128 key) {
    check_key(key, key_bits());
    std::uint64_t output = 0;
    for (const std::uint64_t place : places) {
      output = output << 1 | std::uint64_t{code_.bit(key, place)};
    }
    return output;
  };
}

// Replace the m output bits by uniform ones, from the last. One step, at bit i, loses an m-th of a
// key's advantage, and some value of the seed bits outside set i keeps that gap. The earlier bits
// then depend only on the few seed bits that they share with set i, so all their truth tables can
// be tried. With the right ones, the set's preference for bit i correlates with the key's codeword.
DecodedKeys TrevisanCondenser::propose(const CellSet& cells, std::uint64_t threshold,
                                       const DecodeLimits& limits) const {
  const std::uint64_t excess = excess_over_density(*this, cells, threshold);
  const std::size_t outputs = design_.count();
  const std::size_t places = std::size_t{1} << code_.place_bits();
  check_budget("decoding Trevisan's condenser", decode_cost(0, threshold),
               16 * static_cast<double>(places) * thread_count(limits.threads), limits);

  std::mutex mutex;
  std::set<Uint128> found;
  for (std::size_t i = 0; i < outputs; ++i) {
    const BitView view(design_, i);
    if (view.table_bits >= 64) {
      fail(ErrorCode::too_large, "the decoder would try 2^", view.table_bits,
           " truth tables; use a design with less overlap");
    }
    const DecodeLimits share = share_of(limits, view.words());
    const std::size_t rest_bits = outputs - i;
    // advantage / m times the places and the 2^rest_bits cells that one weight sums, rounded up.
    const auto correlation =
        static_cast<std::int64_t>((excess - 1) / (outputs << (view.outside.size() + i)) + 1);
    std::vector<std::uint64_t> inside(places);
    for (std::size_t place = 0; place < places; ++place) {
      inside[place] = scatter(place, design_.set(i));
    }

    const auto decode_words = [&](std::size_t outside, unsigned) {
      const std::uint64_t fixed = scatter(outside, view.outside);
      for (std::uint64_t tables = 0; tables >> static_cast<int>(view.table_bits) == 0; ++tables) {
        std::vector<std::int64_t> weights(places);
        for (std::size_t place = 0; place < places; ++place) {
          std::uint64_t prefix = fixed | inside[place];
          std::uint64_t unread = tables;
          for (const std::vector<std::uint32_t>& common : view.shared) {
            prefix = prefix << 1 | (unread >> gather(inside[place], common) & 1);
            unread >>= 1U << common.size();
          }
          weights[place] = preference(cells, prefix << rest_bits, rest_bits);
        }
        const auto list = code_.soft_decode(std::move(weights), correlation, share);
        const std::scoped_lock lock(mutex);
        for (const auto& message : list.messages) found.insert(key_of_message(message));
        check_budget("the candidates", 0, 64 * static_cast<double>(found.size()), limits);
      }
    };
    parallel_for(std::size_t{1} << view.outside.size(), limits.threads, decode_words);
  }
  return {{found.begin(), found.end()}};
}

}  // namespace bitprobe
