#include "bench/peak.hpp"

#include "bench/timing.hpp"

namespace {

constexpr int kRounds = 200000;
constexpr int kChains = 14;
volatile double seed = 1;
volatile double sink = 0;

enum Mix { kMultiplyAdds, kBothPipes, kDivisions };

template <class Vec>
[[gnu::always_inline]] inline void spin(Mix mix) {
  const Vec x = Vec{} + seed;
  Vec chain[kChains];
  for (int i = 0; i < kChains; ++i) chain[i] = x * (i + 1.0);
  const auto repeat = [&](auto update) __attribute__((always_inline)) {
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 14
      for (int i = 0; i < kChains; ++i) update(i, chain[i]);
    }
  };
  if (mix == kMultiplyAdds) repeat([&](int, Vec &v) { v = v * x + x; });
  if (mix == kBothPipes) repeat([&](int i, Vec &v) { v = i < 8 ? v * x + x : v + x; });
  if (mix == kDivisions) repeat([&](int, Vec &v) { v = v / x; });
  for (const Vec &v : chain) sink = v[0] + v[sizeof(Vec) / 8 - 1];
}

using Two [[gnu::vector_size(16)]] = double;
void spin_baseline(Mix mix) { spin<Two>(mix); }

#if defined(__x86_64__)
using Four [[gnu::vector_size(32)]] = double;
using Eight [[gnu::vector_size(64)]] = double;
[[gnu::target("avx2,fma")]] void spin_avx2(Mix mix) { spin<Four>(mix); }
[[gnu::target("avx512f,fma")]] void spin_avx512(Mix mix) { spin<Eight>(mix); }
#else
constexpr auto spin_avx2 = spin_baseline;
constexpr auto spin_avx512 = spin_baseline;
#endif

}  // namespace

Peak measure_peak(const std::string &simd) {
  const int lanes = simd == "avx512" ? 8 : simd == "avx2" ? 4 : 2;
  const auto run = lanes == 8 ? spin_avx512 : lanes == 4 ? spin_avx2 : spin_baseline;
  const std::vector<uint64_t> memory(1U << 25U, 1);
  const Values times =
      race({[&] { run(kMultiplyAdds); }, [&] { run(kBothPipes); }, [&] { run(kDivisions); },
            [&] {
              uint64_t sum = 0;
              for (size_t i = 0; i < memory.size(); i += 8) sum += memory[i];
              sink = static_cast<double>(sum);
            }});
  constexpr double kCount = double{kRounds} * kChains;
  return {lanes, kCount / std::min(times[0], times[1]), kCount / times[2],
          8 * static_cast<double>(memory.size()) / times[3]};
}
