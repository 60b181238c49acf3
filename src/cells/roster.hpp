// The few numbers that a block keeps for each cell, and the order in which threads take the cells.
#pragma once

#include <atomic>

#include "cells/layout.hpp"
#include "solver/solver.hpp"

namespace wk {

struct Roster {
  Roster(const Layout &of, const Solver &solver, const Parameters &options);
  static double estimate_bytes(const Layout &layout);
  Index bytes() const;

  // Queues the active cells, whose status is WK_STOPPED until they are done. Those that took many
  // steps last time come first, so that no thread ends on one of them alone.
  void call_up();

  Layout layout;
  std::vector<Field> strengths;  // for each coupling
  Field active, next_step, status, steps, energy;
  Field forcing[2];  // for all cells, or cell after cell, or empty
  Field unit_energy;

  std::vector<Index> queue;
  std::atomic<Index> taken{0};
};

}  // namespace wk
