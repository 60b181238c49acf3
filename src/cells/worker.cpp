#include "cells/worker.hpp"

#include <cstring>

#include "support/finite.hpp"

namespace wk {
namespace {

// A Jacobian costs several Q, so it waits this many sweeps for others to fill its lanes.
constexpr int kPatience = 8;

}  // namespace

Worker::Worker(Roster &roster, const Solver &solver, const Parameters &options)
    : roster_(roster), lanes_(solver.workspace().collision->fork_lanes()) {
  // A sweep costs as much with empty lanes as with full ones.
  if (lanes_ && 2 * roster.layout.cells() < lanes_->lanes()) lanes_.reset();
  // On a large grid a cell solves without waiting, so that all can share one matrix.
  const bool own_matrices = lanes_ && solver.implicit() && lanes_->has_jacobian();
  const std::shared_ptr<Workspace> workspace = solver.workspace().fork();
  // With two kinds of request, twice the seats fill the lanes of one.
  seats_.resize(own_matrices ? 2 * lanes() - 1 : lanes());
  for (Seat &seat : seats_) {
    seat.solver = std::make_unique<Solver>(options, workspace, solver.budget(),
                                           own_matrices ? nullptr : seats_[0].solver.get());
    seat.solver->defer({lanes_ != nullptr, own_matrices});
  }
  group_.reserve(seats_.size());
  requests_.reserve(seats_.size());
  answers_.resize(2 * roster.layout.nodes() * lanes());
}

Index Worker::evaluations() const {
  Index total = answered_;
  for (const Seat &seat : seats_) total += seat.solver->counts().evaluations;
  return total;
}

Index Worker::bytes() const {
  Index total =
      seats_[0].solver->workspace().bytes() + (lanes_ ? lanes_->bytes() : 0) + bytes_of(answers_);
  for (const Seat &seat : seats_) total += seat.solver->own_bytes();
  return total;
}

void Worker::reset(const std::function<bool()> &interrupt) {
  for (Seat &seat : seats_) {
    seat.cell = kVacant;
    seat.solver->abandon();
    seat.solver->set_progress(nullptr);
    if (interrupt) seat.solver->set_progress([interrupt](double) { return interrupt(); });
  }
  next_ = end_ = done_ = passed_over_ = 0;
  fault_ = {};
}

// Threads take as many neighbours at once as there are lanes, which may share cache lines.
Index Worker::next_cell() {
  const auto count = static_cast<Index>(roster_.queue.size());
  if (next_ == end_) {
    if (end_ == count && count > 0) return kVacant;
    next_ = std::min(count, roster_.taken.fetch_add(lanes()));
    end_ = std::min(count, next_ + lanes());
  }
  return next_ < end_ ? roster_.queue[next_++] : kVacant;
}

void Worker::load(Seat &seat, const double *f, bool forced) {
  Solver &solver = *seat.solver;
  const Index cell = seat.cell;
  const Index size = roster_.layout.nodes();
  State &state = solver.state();
  roster_.layout.gather(f, cell, state.f.data());
  solver.check_finite(state.f.data(), "f");
  Strengths strengths{};
  for (size_t i = 0; i < roster_.strengths.size(); ++i)
    strengths[i] = solver.model().couplings[i].factor(roster_.strengths[i][cell]);
  solver.set_strengths(strengths);
  if (!forced) return;
  state.time = 0;
  state.next_step = roster_.next_step[cell];
  if (!(state.next_step >= 0) || std::isinf(state.next_step))
    fail(WK_ERR_VALUE, "next_step is ", state.next_step, "; it must be finite and 0 or more");
  for (const Solver::Term which : {Solver::kSource, Solver::kDamping}) {
    const Field &all = roster_.forcing[which];
    const double *own = all.data() + (static_cast<Index>(all.size()) > size ? cell * size : 0);
    Field &term = solver.change_term(which);
    term.assign(own, own + (all.empty() ? 0 : size));
    if (!term.empty()) solver.check_finite(own, which == Solver::kSource ? "source" : "damping");
  }
}

void Worker::leave(Seat &seat, wk_status status) {
  const Index cell = std::exchange(seat.cell, kVacant);
  roster_.status[cell] = status;
  roster_.steps[cell] = static_cast<double>(seat.solver->counts().steps - seat.first_step);
  ++done_;
  if (status != WK_OK) return;
  const Field &f = seat.solver->state().f;
  double energy = 0;
  for (size_t i = 0; i < f.size(); ++i) energy += roster_.unit_energy[i] * f[i];
  roster_.energy[cell] = energy;
}

// Returns whether the body succeeded. If not, the cell has failed, and has left its seat.
template <class Body>
bool Worker::guard(Seat &seat, const Body &body) {
  try {
    body();
    return true;
  } catch (...) {
    const Failure failure = current_failure();
    if (failure.status != WK_STOPPED && seat.cell < fault_.cell) {
      fault_ = {seat.cell, failure.status, {}};
      std::strncpy(fault_.message.data(), failure.message, fault_.message.size() - 1);
    }
    seat.solver->abandon();
    leave(seat, failure.status);
    return false;
  }
}

// The host's array is written only once a cell has succeeded.
template <class Part>
void Worker::run(Seat &seat, const Task &task, const Part &part) {
  bool ended = false;
  if (!guard(seat, [&] { ended = part(*seat.solver); }) || !ended) return;
  const State &state = seat.solver->state();
  roster_.layout.scatter(state.f.data(), seat.cell, task.f);
  roster_.next_step[seat.cell] = state.next_step;
  leave(seat, WK_OK);
}

void Worker::choose_group() {
  const auto collect = [&](Solver::Request::Kind kind) {
    group_.clear();
    for (Seat &seat : seats_) {
      if (seat.cell != kVacant && seat.solver->request().kind == kind &&
          static_cast<int>(group_.size()) < lanes())
        group_.push_back(&seat);
    }
    return static_cast<int>(group_.size());
  };
  const int jacobians = collect(Solver::Request::kJacobian);
  if (jacobians < lanes() && (jacobians == 0 || ++passed_over_ < kPatience)) {
    if (collect(Solver::Request::kDerivative) > 0) return;
    collect(Solver::Request::kJacobian);
  }
  passed_over_ = 0;
}

void Worker::sweep(const Task &task) {
  requests_.clear();
  for (const Seat *seat : group_) requests_.push_back(seat->solver->request().cell);
  const auto count = static_cast<int>(requests_.size());
  try {
    group_[0]->solver->request().kind == Solver::Request::kJacobian
        ? lanes_->jacobian(requests_.data(), count)
        : lanes_->evaluate(requests_.data(), count);
  } catch (...) {
    for (Seat *seat : group_) guard(*seat, [] { throw; });
    return;
  }
  for (Seat *seat : group_) run(*seat, task, [](Solver &solver) { return solver.resume(); });
}

void Worker::work(const Task &task, Index quota, double deadline) {
  const Index enough = done_ + std::min(quota, roster_.layout.cells() + 1);
  const auto goes_on = [&] { return done_ < enough && (std::isinf(deadline) || now() < deadline); };
  do {
    for (Seat &seat : seats_) {
      while (seat.cell == kVacant && (seat.cell = next_cell()) != kVacant) {
        seat.first_step = seat.solver->counts().steps;
        run(seat, task, [&](Solver &solver) {
          load(seat, task.f, true);
          return task.start(solver);
        });
        if (seat.cell == kVacant && !goes_on()) return;
      }
    }
    choose_group();
    if (group_.empty()) return;
    sweep(task);
  } while (goes_on());
}

void Worker::answer(const Query &query) {
  do {
    group_.clear();
    for (int lane = 0; lane < lanes(); ++lane) {
      Seat &seat = seats_[lane];
      seat.first_step = seat.solver->counts().steps;
      while (seat.cell == kVacant && (seat.cell = next_cell()) != kVacant)
        guard(seat, [&] { load(seat, query.f, false); });
      if (seat.cell != kVacant) group_.push_back(&seat);
    }
    if (!group_.empty()) answer_group(query);
  } while (!group_.empty());
}

void Worker::answer_group(const Query &query) {
  const Index size = roster_.layout.nodes();
  const auto count = static_cast<int>(group_.size());
  const auto q = [&](int lane) { return &answers_[2 * size * lane]; };
  const auto width = [&](int lane) { return q(lane) + size; };
  std::vector<std::string> doubts(query.doubts ? count : 0);
  if (lanes_) {
    requests_.clear();
    for (int lane = 0; lane < count; ++lane) {
      const Solver &solver = *group_[lane]->solver;
      requests_.push_back({solver.state().f.data(), solver.strengths(), q(lane),
                           query.doubts ? &doubts[lane] : nullptr});
    }
    lanes_->evaluate(requests_.data(), count);
    answered_ += count;
    for (int lane = 0; lane < count; ++lane) requests_[lane].result = width(lane);
    if (query.linewidth != nullptr) lanes_->linewidth(requests_.data(), count);
  }
  for (int lane = 0; lane < count; ++lane) {
    Seat &seat = *group_[lane];
    Solver &solver = *seat.solver;
    const double *f = solver.state().f.data();
    const auto finish = [&] {
      if (query.doubts) {
        return query.doubts(seat.cell, lanes_
                                           ? doubts[lane] + solver.model().doubts(solver.nodes(), f)
                                           : solver.warnings(f));
      }
      if (!lanes_) std::copy_n(solver.collision(f).data(), size, q(lane));
      if (!lanes_ && query.linewidth != nullptr)
        std::copy_n(solver.linewidth(f).data(), size, width(lane));
      if (!all_finite(q(lane), query.linewidth != nullptr ? 2 * size : size, solver.team()))
        fail(WK_ERR_DIVERGED, "Q[f] overflows; scale down f or strength");
      roster_.layout.scatter(q(lane), seat.cell, query.q);
      if (query.linewidth != nullptr)
        roster_.layout.scatter(width(lane), seat.cell, query.linewidth);
    };
    if (guard(seat, finish)) leave(seat, WK_OK);
  }
}

}  // namespace wk
