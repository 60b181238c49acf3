// Drift waves in the zonal limit of the Petviashvili equation: ω = |kx| ky² in 2D.
#include "media/media.hpp"

namespace wk {

Medium petviashvili_medium(const Parameters & /*options*/) {
  Medium medium;
  medium.invariance = Invariance::kMirrors;
  medium.dispersion.of_vector = [](const Vector &k) { return std::abs(k[0]) * k[1] * k[1]; };
  medium.kernel.same_sign_x = true;
  medium.kernel.of_vectors = [](const Legs3 &k) {
    return kPi * std::abs(k[0][0] * k[1][0] * k[2][0]);
  };
  return medium;
}

}  // namespace wk
