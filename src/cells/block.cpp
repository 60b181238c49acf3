#include "cells/block.hpp"

#include "cells/doubt_list.hpp"
#include "support/fp_env.hpp"

namespace wk {
namespace {

// In seconds. The threads pause about this often for the progress callback, which so runs outside
// any parallel region of ours.
constexpr double kRound = 0.05;

}  // namespace

CellBlock::CellBlock(const Solver &solver, const Parameters &options, const Layout &layout)
    : model_(solver.workspace().model),
      team_(static_cast<int>(options.integer("threads")), false),
      budget_(solver.budget()),
      table_bytes_(static_cast<double>(solver.usage().table_bytes)) {
  if (solver.ranks().size() > 1) {
    fail(
        WK_ERR_CONFLICT, "this solver is distributed over ", solver.ranks().size(),
        " ranks, but a block needs all the tables; make a solver with wk_create on each rank, and ",
        "give each rank cells of its own");
  }
  if (solver.forcing_varies()) {
    fail(WK_ERR_CONFLICT,
         "this solver has a forcing callback, but a block has no clock; remove it ",
         "with wk_set_forcing, and set the block's source and damping between its calls");
  }
  const std::string what = concat("a block of ", layout.cells(), " cells");
  const double for_cells = Roster::estimate_bytes(layout);
  require_memory(for_cells + static_cast<double>(solver.workspace().bytes() + solver.own_bytes()),
                 what);
  roster_ = std::make_unique<Roster>(layout, solver, options);
  workers_.push_back(std::make_unique<Worker>(*roster_, solver, options));
  const Index groups = (layout.cells() + lanes() - 1) / lanes();
  const Index count = std::clamp<Index>(groups, 1, team_.size());
  require_memory(for_cells + static_cast<double>(count * workers_[0]->bytes()), what);
  for (Index i = 1; i < count; ++i)
    workers_.push_back(std::make_unique<Worker>(*roster_, solver, options));
}

// The tables count against the user's limit, but the system has given them already.
void CellBlock::require_memory(double bytes, const std::string &what) const {
  const MemoryBudget budget =
      budget_.set_by_user ? budget_ : MemoryBudget{available_memory(1), false};
  budget.require(bytes + (budget.set_by_user ? table_bytes_ : 0), what,
                 "use fewer cells in a block, fewer threads or fewer points");
}

Index CellBlock::evaluations() const {
  Index total = 0;
  for (const auto &worker : workers_) total += worker->evaluations();
  return total;
}

Index CellBlock::bytes() const {
  Index total = roster_->bytes();
  for (const auto &worker : workers_) total += worker->bytes();
  return total;
}

void CellBlock::set_forcing(Solver::Term which, const double *values) {
  Field &term = roster_->forcing[which];
  const Index size = layout().nodes();
  if (const Index count = layout().cells() * size; static_cast<Index>(term.size()) != count) {
    require_memory(
        8 * static_cast<double>(count) + (budget_.set_by_user ? static_cast<double>(bytes()) : 0),
        concat("forcing for each of ", layout().cells(), " cells"));
    term = Field(count);
  }
  for (Index cell = 0; cell < layout().cells(); ++cell)
    layout().gather(values, cell, &term[cell * size]);
}

void CellBlock::get_forcing(Solver::Term which, double *values) const {
  const Index size = layout().nodes();
  const Field zero(size, 0.0);
  const Field &term = roster_->forcing[which].empty() ? zero : roster_->forcing[which];
  const Index stride = static_cast<Index>(term.size()) > size ? size : 0;
  for (Index cell = 0; cell < layout().cells(); ++cell)
    layout().scatter(&term[cell * stride], cell, values);
}

void CellBlock::begin(const std::function<bool()> &interrupt) {
  roster_->call_up();
  for (const auto &worker : workers_) worker->reset(interrupt);
}

template <class Body>
void CellBlock::on_all(const Body &body) {
  team_.run(static_cast<int>(workers_.size()), [&](int part) { body(*workers_[part]); });
}

void CellBlock::report() const {
  const Worker::Fault *first = &workers_[0]->first_fault();
  for (const auto &worker : workers_) {
    if (worker->first_fault().cell < first->cell) first = &worker->first_fault();
  }
  if (first->status == WK_OK) return;
  const Field &status = roster_->status;
  const auto others = status.size() - std::count(status.begin(), status.end(), WK_OK) - 1;
  fail(first->status, "cell ", first->cell, " (from 0) failed",
       others > 0 ? concat(", as did ", others, " more,") : "",
       " and is left as it came: ", first->message.data());
}

void CellBlock::collision(const double *f, double *q, double *linewidth) {
  begin(nullptr);
  on_all([&](Worker &worker) { worker.answer({f, q, linewidth, nullptr}); });
  report();
}

void CellBlock::evolve(const Worker::Task &task) {
  if (!progress_) {
    begin(nullptr);
    on_all([&](Worker &worker) { worker.work(task, INT64_MAX, HUGE_VAL); });
    return report();
  }
  Index done = 0;
  double deadline = 0;
  bool stopped = false;
  const auto ask = [&] {
    const FpScope scope;  // a callback that yields may come back in another task's environment
    const auto all = static_cast<double>(roster_->queue.size());
    stopped = stopped || progress_(all > 0 ? static_cast<double>(done) / all : 1);
    deadline = now() + kRound;
    return stopped;
  };
  // A cell that never waits for a sweep cannot pause, but a lone thread can ask between its steps.
  const auto interrupt = [&] {
    const bool due = now() > deadline + kRound;
    return stopped || (due && ask());
  };
  begin(workers_.size() == 1 ? interrupt : std::function<bool()>());
  const auto all = static_cast<Index>(roster_->queue.size());
  // Short calls report a few times too, at little cost.
  constexpr int kGrowth = 8;
  for (Index quota = lanes(); !ask() && done < all; quota = std::min(kGrowth * quota, all)) {
    on_all([&, end = deadline](Worker &worker) { worker.work(task, quota, end); });
    done = 0;
    for (const auto &worker : workers_) done += worker->done();
  }
  const Field &status = roster_->status;
  if (const auto left = std::count(status.begin(), status.end(), WK_STOPPED); left > 0) {
    fail(WK_STOPPED, "the progress callback stopped the block with ", left, " of ", all,
         " cells left as they came; their status says which, so mask the others and call again");
  }
  report();
}

void CellBlock::advance(double *f, double span) {
  evolve({f, [span](Solver &solver) { return solver.advance(solver.interval_until(span)); }});
}

void CellBlock::settle(double *f, double tolerance) {
  evolve({f, [tolerance](Solver &solver) { return solver.settle(tolerance); }});
}

// The results of the latest call stay.
std::string CellBlock::warnings(const double *f) {
  Field kept[3] = {roster_->status, roster_->steps, roster_->energy};
  DoubtList list;
  const auto add = [&](Index cell, const std::string &lines) { list.add(cell, lines); };
  FirstFailure failure;
  failure.guard([&] {
    begin(nullptr);
    on_all([&](Worker &worker) { worker.answer({f, nullptr, nullptr, add}); });
    for (Index cell = 0; cell < layout().cells(); ++cell) {
      if (roster_->status[cell] != WK_OK)
        add(cell, "f or a strength cannot be used; mend the cell, or set active to 0 there\n");
    }
  });
  roster_->status.swap(kept[0]);
  roster_->steps.swap(kept[1]);
  roster_->energy.swap(kept[2]);
  failure.rethrow();
  return list.text();
}

}  // namespace wk
