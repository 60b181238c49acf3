// Runs one rank's triads on all threads, for a single f or for a cell in each lane.
//
// The items are cut into parts of equal cost, and each part keeps its own sums. The results are in
// energy per unit time at each node, before the limiter.
#pragma once

#include "model/linearisation.hpp"
#include "schemes/logarithmic/triad_plan.hpp"
#include "support/team.hpp"

namespace wk {

class Sweep {
 public:
  // It refers to the plan. `lanes` is 1, or that of the plan's kernels.
  Sweep(const TriadPlan &plan, int lanes, const Team &team);

  // Adds D, its change, or Σ ψ ω w r over the legs, where r is each one's own rate of loss. The
  // result is [node][lane], and there is a factor for each lane. For cells, the Jacobian's mode
  // adds D, and dD/de to the view's columns.
  void add(TriadMode mode, const SweepView &view, const double *factors, double *result);

  int parts() const { return static_cast<int>(parts_.size()); }
  static double estimate_bytes(const Canvas &canvas, const Team &team);
  Index bytes() const;

 private:
  struct Part {
    Index first, last;  // its items
    Field sums;         // canvases, all 0 between runs
    Field spread, scratch, nodes;
  };

  void collect(Part &part) const;

  const TriadPlan &plan_;
  Index lanes_;
  Team team_;
  int legs_, rows_;  // each of these has sums of its own
  Index leg_stride_;
  std::vector<Part> parts_;
};

// Adds `factor` times a single f's dD/de, in this many parts. A band is only a preconditioner, so
// there the kernels take the stencil of width 2.
void add_triad_jacobian(const TriadPlan &plan, SweepView view, double factor,
                        const BandView &matrix, const Team &team, int parts);

}  // namespace wk
