// Runs one rank's triads on all threads.
//
// The items are cut into parts of equal cost, and each part keeps its own sums. The results are in
// energy per unit time at each node, before the limiter.
#pragma once

#include "model/linearisation.hpp"
#include "schemes/logarithmic/fields.hpp"

namespace wk {

class Sweep {
 public:
  // It refers to the triads. Without kernels, it takes one at a time by the plain formulas.
  Sweep(const Canvas &canvas, const Triads &triads, bool quantum, const LogKernels *kernels,
        const Team &team);

  // Each adds `factor` times its result. D.
  void add_gain(const Fields &fields, double factor, double *result);
  // Its change.
  void add_tangent(const Fields &fields, const Fields &change, double factor, double *result);
  // Σ ψ ω w r over the legs, where r is each one's own rate of loss.
  void add_loss_rates(const Fields &fields, double factor, double *result);
  // dD/de.
  void add_jacobian(const Fields &fields, double factor, const BandView &matrix) const;

  static double estimate_bytes(const Canvas &canvas, const Team &team);
  Index bytes() const;

 private:
  struct Part {
    Index first, last;  // its items
    Field sums;         // a canvas for each leg; all 0 between runs
    Field nodes;
  };

  Index sums_pitch() const;
  template <class Work>
  void run(double factor, double *result, const Work &work);
  template <class Amounts>
  void run_plain(const Fields &fields, double factor, double *result, const Amounts &amounts);
  void run_kernels(SweepView view, bool tangent, double factor, double *result);
  template <int kCorners>
  void add_columns(const Fields &fields, double factor, const BandView &matrix, Index first,
                   Index end) const;

  Canvas canvas_;
  const Triads &triads_;
  double c_;
  const LogKernels *kernels_;
  Team team_;
  std::vector<std::int32_t> node_at_;  // by canvas index
  std::vector<Part> parts_;
};

}  // namespace wk
