// The group velocity ∂ω/∂k at the nodes, A host's ω may be called only during wk_create, so there
// it is tabulated.
#pragma once

#include <map>

#include "model/medium.hpp"
#include "support/memory.hpp"

namespace wk {

class Nodes;

class Velocities {
 public:
  Velocities() = default;
  Velocities(const Nodes &nodes, const Medium &medium);

  // 0 at k = 0, which has no direction.
  Vector at(const Nodes &nodes, Index node) const;

 private:
  Vector along_axes(const Nodes &nodes, Index node) const;

  Medium medium_;                    // empty once tabulated
  std::map<double, double> speeds_;  // by |k|, in an isotropic medium
  std::vector<Vector> vectors_;      // by node, in any other
};

}  // namespace wk
