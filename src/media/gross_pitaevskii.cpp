// Waves of the nonlinear Schrödinger equation i ∂ψ/∂t = -∇²ψ + |ψ|² ψ in 3D. They have no triads.
#include "media/media.hpp"

namespace wk {

Medium gross_pitaevskii_medium(const Parameters & /*options*/) {
  Medium medium{power_dispersion(1, 2, 0, 1), {}};
  medium.quartet_kernel.constant = 4 * kPi;
  return medium;
}

}  // namespace wk
