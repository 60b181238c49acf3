#include "time/integrator.hpp"

namespace wk {

std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Nodes &nodes,
                                            bool positive, const Team &team) {
  const std::string_view name = options.word("integrator");
  const Tolerance tolerance{options.real("rtol"), options.real("atol"), positive};
  if (name == "rkc") return make_rkc(tolerance, nodes, team);
  return make_runge_kutta(name, nodes.size(), team);
}

}  // namespace wk
