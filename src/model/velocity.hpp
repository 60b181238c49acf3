// The group velocity ∂ω/∂k at the nodes, taken while the medium may still be called.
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
  std::map<double, double> speeds_;  // by |k|, in an isotropic medium
  std::vector<Vector> vectors_;      // by node, in any other
};

}  // namespace wk
