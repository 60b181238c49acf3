#include "cells/roster.hpp"

#include <numeric>

namespace wk {

Roster::Roster(const Layout &of, const Solver &solver, const Parameters &options)
    : layout(of),
      active(of.cells(), 1.0),
      next_step(of.cells(), 0.0),
      status(next_step),
      steps(next_step),
      energy(next_step),
      forcing{solver.term(Solver::kSource), solver.term(Solver::kDamping)},
      unit_energy(solver.nodes().omega) {
  for (const Coupling &coupling : solver.model().couplings)
    strengths.emplace_back(of.cells(), options.real(coupling.option));
  for (Index i = 0; i < of.nodes(); ++i) unit_energy[i] *= solver.nodes().volume(i);
  queue.reserve(of.cells());
}

double Roster::estimate_bytes(const Layout &layout) {
  constexpr int kForEachCell = 8;
  constexpr int kForEachNode = 3;
  return 8 * (kForEachCell * static_cast<double>(layout.cells()) +
              kForEachNode * static_cast<double>(layout.nodes()));
}

Index Roster::bytes() const {
  return bytes_of(active, next_step, status, steps, energy, forcing[0], forcing[1], unit_energy,
                  queue) +
         static_cast<Index>(strengths.size()) * bytes_of(active);
}

void Roster::call_up() {
  constexpr double kHard = 4;  // times the mean
  const double many =
      kHard * std::accumulate(steps.begin(), steps.end(), 0.0) / static_cast<double>(steps.size());
  queue.clear();
  for (const bool hard : {true, false}) {
    for (Index cell = 0; cell < layout.cells(); ++cell) {
      if (active[cell] != 0 && (steps[cell] > many) == hard) queue.push_back(cell);
    }
  }
  for (Field *results : {&status, &steps, &energy})
    std::fill(results->begin(), results->end(), 0.0);
  for (const Index cell : queue) status[cell] = WK_STOPPED;
  taken = 0;
}

}  // namespace wk
