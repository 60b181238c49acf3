// What a scheme gives the solver, and the list of schemes.
#pragma once

#include <memory>

#include "model/collision.hpp"
#include "model/medium.hpp"
#include "model/model.hpp"
#include "support/budget.hpp"
#include "support/parameters.hpp"
#include "support/ranks.hpp"
#include "support/simd.hpp"
#include "support/team.hpp"

namespace wk {

class StepAction {
 public:
  virtual ~StepAction() = default;
  virtual std::unique_ptr<StepAction> fork(const Team &team) const = 0;
  // `share` is the step taken over dt. f is aligned like a Field.
  virtual void apply(double *f, double share) = 0;
  virtual Index bytes() const = 0;
};

// A scheme keeps none of this by reference, and never calls the medium once it is made.
struct Context {
  Team setup_team() const { return medium.calls_host ? Team(1, false) : team; }

  const Parameters &options;
  Medium medium;
  Team team;
  Ranks ranks;
  MemoryBudget budget;
  // What is needed besides the scheme's parts, for this many nodes in rows of this length.
  std::function<double(double nodes, Index row)> solver_bytes;
};

struct Discretisation {
  Model model;
  std::unique_ptr<Collision> collision;    // it refers to the model's nodes
  std::unique_ptr<StepAction> after_step;  // may be null
};

// Collective. Each fails on all ranks if it fails on one, and before anything large is allocated
// if the memory will not do.
Discretisation discretise(const Context &context);
Discretisation spectral_scheme(const Context &context);
Discretisation conservative_scheme(const Context &context);
Discretisation logarithmic_scheme(const Context &context);

// The refusal of an odd number of points on the uniform grid.
std::string odd_points(Index points);

}  // namespace wk
