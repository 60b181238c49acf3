#include "time/integrator.hpp"

#include "time/linear/stage_solver.hpp"

namespace wk {

void Tolerance::absolute(const Nodes &nodes, const double *f, const double *next,
                         double *result) const {
  double peak = 0;
  double fullest = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double own = nodes.idle[i] != 0 ? 0 : std::max(std::abs(f[i]), std::abs(next[i]));
    peak = std::max(peak, own);
    if (control.by_energy) fullest = std::max(fullest, own * nodes.omega[i] * nodes.volume(i));
  }
  for (Index i = 0; i < nodes.size(); ++i) {
    result[i] =
        atol *
        (control.by_energy ? std::min(peak, fullest / (nodes.omega[i] * nodes.volume(i))) : peak);
  }
}

double integrator_bytes(const Parameters &options, double nodes, Index row) {
  constexpr int kArrays = 11;
  const bool implicit = options.word("integrator") == "rosenbrock";
  return 8 * kArrays * nodes + (implicit ? StageSolver::estimate_bytes(nodes, row) : 0);
}

std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Model &model,
                                            const Team &team) {
  const Nodes &nodes = *model.nodes;
  const std::string_view name = options.word("integrator");
  const Tolerance tolerance{options.real("rtol"), options.real("atol"), model.control};
  if (name == "rkc") return make_rkc(tolerance, nodes, team);
  if (name == "rosenbrock") return make_rosenbrock(tolerance, model, team);
  return make_runge_kutta(name, nodes.size(), team);
}

}  // namespace wk
