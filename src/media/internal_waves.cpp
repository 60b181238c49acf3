// Hydrostatic internal gravity waves: ω = kh / |kz| in 3D.
#include "media/media.hpp"

namespace wk {
namespace {

double horizontal(const Vector &k) { return std::sqrt(k[0] * k[0] + k[1] * k[1]); }

}  // namespace

Medium internal_waves_medium(const Parameters & /*options*/) {
  Medium medium;
  medium.invariance = Invariance::kAxial;
  medium.dispersion.of_vector = [](const Vector &k) { return horizontal(k) / std::abs(k[2]); };
  medium.kernel.of_vectors = [](const Legs3 &k) {
    // The cosine between legs i and j, times |kz| of the third.
    const auto term = [&](int i, int j) {
      const double dot = k[i][0] * k[j][0] + k[i][1] * k[j][1];
      return dot / (horizontal(k[i]) * horizontal(k[j])) * std::abs(k[3 - i - j][2]);
    };
    const double sum = term(0, 1) + term(0, 2) + term(1, 2);
    return kPi / 8 * horizontal(k[0]) * horizontal(k[1]) * horizontal(k[2]) * sum * sum /
           std::abs(k[0][2] * k[1][2] * k[2][2]);
  };
  return medium;
}

}  // namespace wk
