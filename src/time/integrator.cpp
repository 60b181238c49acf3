#include "time/integrator.hpp"

#include "time/linear/stage_solver.hpp"

namespace wk {

double integrator_bytes(const Parameters &options, double nodes, Index row) {
  constexpr int kExplicitArrays = 11;
  constexpr int kImplicitArrays = 32;
  if (options.word("integrator") != "rosenbrock") return 8 * kExplicitArrays * nodes;
  return 8 * kImplicitArrays * nodes + StageSolver::estimate_bytes(nodes, row);
}

std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Model &model,
                                            const Team &team) {
  const std::string_view name = options.word("integrator");
  Tolerance tolerance(options.real("rtol"), options.real("atol"), model);
  if (name == "rkc") return make_rkc(std::move(tolerance), team);
  if (name == "rosenbrock") return make_rosenbrock(std::move(tolerance), model, team);
  return make_runge_kutta(name, model.nodes->size(), team);
}

}  // namespace wk
