// Explicit Runge-Kutta methods with a fixed step. Nodes whose damping is faster than a step take
// exponential stages.
#include <array>
#include <numeric>

#include "support/error.hpp"
#include "support/finite.hpp"
#include "time/stiff_nodes.hpp"

namespace wk {
namespace {

struct Tableau {
  std::string_view name;
  int stages;
  // Row i combines slopes 0 ... i into the next stage, and the last row into the result.
  std::array<std::array<double, 4>, 4> rows;
};

constexpr Tableau kTableaus[] = {
    {"euler", 1, {{{1}}}},
    {"heun", 2, {{{1}, {0.5, 0.5}}}},
    {"ssprk3", 3, {{{1}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}}},
    {"rk4", 4, {{{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}}},
};

class RungeKutta : public Integrator {
 public:
  RungeKutta(const Tableau &tableau, Index size, const Team &team)
      : tableau_(tableau),
        team_(team),
        stiff_(team),
        next_(size),
        slopes_(tableau.stages, Field(size, 0.0)) {}

  bool advance(System &system, State &state, const Interval &interval) override {
    const auto size = static_cast<Index>(next_.size());
    const Index count = interval.steps + (interval.remainder > 0 ? 1 : 0);
    const Index done = std::llround((state.time - interval.start) / interval.dt);
    const bool varies = system.forcing_varies();
    for (Index i = done + 1; i <= count; ++i) {
      const double h = i <= interval.steps ? interval.dt : interval.remainder;
      if (varies || i == done + 1)
        stiff_.choose(system.forcing(state.time), size, 1 / interval.dt, nullptr);
      // The host's callback does not run inside a parallel region.
      team_.hold(varies ? 0 : size, [&] { step(system, state, h); });
      state.time =
          i == count ? interval.end : interval.start + static_cast<double>(i) * interval.dt;
      if (!system.accepted()) return true;
    }
    state.time = interval.end;
    return true;
  }

  bool adaptive() const override { return false; }
  Index bytes() const override { return (1 + tableau_.stages) * bytes_of(next_) + stiff_.bytes(); }

 private:
  void step(System &system, State &state, double h) {
    const auto size = static_cast<Index>(next_.size());
    double *next = next_.data();
    stiff_.begin(state.f.data(), slopes_[0].data(), h);
    double reached = 0;
    for (int stage = 0; stage < tableau_.stages; ++stage) {
      system.derivative(state.time + reached * h, stage == 0 ? state.f.data() : next,
                        slopes_[stage].data());
      const double *base = state.f.data();
      for (int k = 0; k <= stage; ++k) {
        const double weight = h * tableau_.rows[stage][k];
        if (weight == 0 && k < stage) continue;
        team_.elementwise(size, [=, slope = slopes_[k].data()](Index i) {
          next[i] = base[i] + weight * slope[i];
        });
        base = next;
      }
      const auto &row = tableau_.rows[stage];
      reached = std::accumulate(row.begin(), row.end(), 0.0);
      stiff_.stage(reached, slopes_[stage].data(), next);
    }
    if (!system.finish_step(next, h) && !stiff_.nodes().empty()) system.unify(next);
    if (system.agree(all_finite(next, size, team_) ? 0 : 1) > 0) {
      fail(WK_ERR_DIVERGED, "the solution overflowed in the ", tableau_.name, " step of ", h,
           " from time ", state.time,
           ", and the state before that step is kept; lower dt, or set integrator = rkc, which "
           "picks stable steps");
    }
    state.f.swap(next_);
  }

  const Tableau &tableau_;
  Team team_;
  StiffNodes stiff_;
  Field next_;
  std::vector<Field> slopes_;
};

}  // namespace

std::unique_ptr<Integrator> make_runge_kutta(std::string_view name, Index size, const Team &team) {
  for (const Tableau &tableau : kTableaus) {
    if (tableau.name == name) return std::make_unique<RungeKutta>(tableau, size, team);
  }
  fail(WK_ERR_INTERNAL, "no Runge-Kutta method is named ", name);
}

}  // namespace wk
