// One thread's part of a block.
//
// It seats cells in a few solvers, which run until each waits for a Q or a Jacobian. One sweep then
// serves as many as there are lanes. A cell that ends gives its seat to the next in the queue, so
// an easy cell never waits for a hard one.
#pragma once

#include "cells/roster.hpp"

namespace wk {

class Worker {
 public:
  struct Fault {
    Index cell = INT64_MAX;
    wk_status status = WK_OK;
    std::array<char, 900> message{};  // plain bytes, since memory may be what failed
  };
  // What each cell is to do. start() returns as Solver::advance does.
  struct Task {
    double *f;
    std::function<bool(Solver &)> start;
  };
  // Null stands for what is not wanted.
  struct Query {
    const double *f;
    double *q, *linewidth;
    std::function<void(Index cell, const std::string &lines)> doubts;
  };

  // It refers to the roster for as long as it lives.
  Worker(Roster &roster, const Solver &solver, const Parameters &options);

  // Forgets the previous call. `interrupt` may end a cell that cannot wait, and may be empty.
  void reset(const std::function<bool()> &interrupt);

  // Works until the queue is empty, or `quota` more cells are done, or the deadline has passed.
  void work(const Task &task, Index quota, double deadline);
  void answer(const Query &query);

  const Fault &first_fault() const { return fault_; }
  Index done() const { return done_; }
  int lanes() const { return lanes_ ? lanes_->lanes() : 1; }
  Index evaluations() const;
  Index bytes() const;

 private:
  static constexpr Index kVacant = -1;
  struct Seat {
    std::unique_ptr<Solver> solver;
    Index cell = kVacant;
    Index first_step = 0;
  };

  Index next_cell();
  void load(Seat &seat, const double *f, bool forced);
  void leave(Seat &seat, wk_status status);
  template <class Body>
  bool guard(Seat &seat, const Body &body);
  template <class Part>
  void run(Seat &seat, const Task &task, const Part &part);
  void choose_group();
  void sweep(const Task &task);
  void answer_group(const Query &query);

  Roster &roster_;
  std::unique_ptr<CollisionLanes> lanes_;  // may be null
  std::vector<Seat> seats_;
  std::vector<Seat *> group_;  // those of one sweep
  std::vector<CollisionLanes::Cell> requests_;
  Field answers_;
  Index next_ = 0, end_ = 0;  // its stretch of the queue
  int passed_over_ = 0;       // the sweeps for which a Jacobian has waited
  Index done_ = 0, answered_ = 0;
  Fault fault_;
};

}  // namespace wk
