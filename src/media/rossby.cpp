// Rossby waves of the Charney-Hasegawa-Mima equation: ω = |kx| / (k² + F) in 2D.
#include "media/media.hpp"

namespace wk {

Medium rossby_medium(const Parameters &options) {
  const auto inertia = [deformation = options.real("deformation")](const Vector &k) {
    return k[0] * k[0] + k[1] * k[1] + deformation;
  };
  Medium medium;
  medium.invariance = Invariance::kMirrors;
  medium.dispersion.of_vector = [=](const Vector &k) { return std::abs(k[0]) / inertia(k); };
  medium.kernel.same_sign_x = true;
  medium.kernel.of_vectors = [=](const Legs3 &k) {
    const auto u = [&](int leg) { return k[leg][1] / inertia(k[leg]); };
    const double sum = u(1) + u(2) - u(0);
    return kPi * std::abs(k[0][0] * k[1][0] * k[2][0]) * sum * sum;
  };
  return medium;
}

}  // namespace wk
