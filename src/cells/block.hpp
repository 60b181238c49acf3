// Many cells on one solver's tables, in an array that the host keeps.
#pragma once

#include "cells/worker.hpp"

namespace wk {

class CellBlock {
 public:
  // It only reads the solver, and does not refer to it afterwards.
  CellBlock(const Solver &solver, const Parameters &options, const Layout &layout);

  Roster &roster() { return *roster_; }
  const Layout &layout() const { return roster_->layout; }
  const Model &model() const { return *model_; }
  const Team &team() const { return team_; }

  // It gets the share of the cells that are done, and returns true to stop.
  void set_progress(std::function<bool(double)> progress) { progress_ = std::move(progress); }
  // From the host's layout, and to it.
  void set_forcing(Solver::Term which, const double *values);
  void get_forcing(Solver::Term which, double *values) const;

  // Each serves all the cells that it can, and then fails if any did.
  void collision(const double *f, double *q, double *linewidth);
  void advance(double *f, double span);
  void settle(double *f, double tolerance);

  std::string warnings(const double *f);

  int lanes() const { return workers_[0]->lanes(); }
  Index evaluations() const;
  Index bytes() const;

 private:
  void require_memory(double bytes, const std::string &what) const;
  void begin(const std::function<bool()> &interrupt);
  template <class Body>
  void on_all(const Body &body);
  void evolve(const Worker::Task &task);
  void report() const;

  std::shared_ptr<const Model> model_;
  Team team_;
  MemoryBudget budget_;
  double table_bytes_;
  std::unique_ptr<Roster> roster_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::function<bool(double)> progress_;
};

}  // namespace wk
