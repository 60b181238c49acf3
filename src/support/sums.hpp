// Sums over the nodes, in an order that does not depend on the team.
#pragma once

#include <array>
#include <cstring>

#include "support/team.hpp"

namespace wk {

// Reads and writes arrays at one place, as a double or as a short vector of them.
template <class Value>
struct Cursor {
  Value operator()(const double *array) const {
    Value value;
    std::memcpy(&value, array + index, sizeof value);
    return value;
  }
  Value set(double *array, Value value) const {
    std::memcpy(array + index, &value, sizeof value);
    return value;
  }

  Index index;
};

// terms(cursor) returns an array of kCount summands. Two chains of pairs hide the latency.
template <size_t kCount, class Terms>
std::array<double, kCount> sums_over(const Team &team, Index size, const Terms &terms) {
  using Sums = std::array<double, kCount>;
  using Two [[gnu::vector_size(16)]] = double;
  constexpr Index kChunk = 2048;
  const auto sums_of = [&](Index chunk) {
    const Terms local = terms;  // stores cannot alias a copy's captures
    Two chains[2][kCount] = {};
    const Index end = std::min(size, (chunk + 1) * kChunk);
    Index i = chunk * kChunk;
    for (; i + 4 <= end; i += 4) {
      const auto low = local(Cursor<Two>{i});
      const auto high = local(Cursor<Two>{i + 2});
#pragma GCC unroll 8
      for (size_t n = 0; n < kCount; ++n) {
        chains[0][n] += low[n];
        chains[1][n] += high[n];
      }
    }
    Sums sums;
    for (size_t n = 0; n < kCount; ++n)
      sums[n] = (chains[0][n][0] + chains[0][n][1]) + (chains[1][n][0] + chains[1][n][1]);
    for (; i < end; ++i) {
      const auto last = local(Cursor<double>{i});
      for (size_t n = 0; n < kCount; ++n) sums[n] += last[n];
    }
    return sums;
  };
  if (size <= kChunk) return sums_of(0);
  std::vector<Sums> parts((size + kChunk - 1) / kChunk);
  team.split(static_cast<Index>(parts.size()), Team::kElementGrain / kChunk,
             [&](Index chunk, int) { parts[chunk] = sums_of(chunk); });
  Sums total{};
  for (const Sums &part : parts) {
    for (size_t n = 0; n < kCount; ++n) total[n] += part[n];
  }
  return total;
}

template <class Value>
Value magnitude(Value value) {
  return value > 0 ? value : -value;
}

template <class Value>
Value positive_part(Value value) {
  return value > 0 ? value : Value{};
}

}  // namespace wk
