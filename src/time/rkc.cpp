// The adaptive second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and Verwer.
// With s stages it is stable for h ρ up to 0.65 s², where ρ is the Jacobian's spectral radius.
// Nodes whose damping is much faster than the collisions, and nodes that do not collide, take
// exponential stages instead, so ρ is that of the collisions.
//
// Nothing but State::next_step carries over from one call to the next, so a restart is exact.
#include <cfloat>
#include <cmath>
#include <limits>

#include "support/error.hpp"
#include "support/finite.hpp"
#include "time/stiff_nodes.hpp"
#include "time/varying.hpp"
#include "time/watchdog.hpp"

namespace wk {
namespace {

constexpr double kDamping = 2.0 / 13;
constexpr double kStagesPerRoot = 1.54;  // s² >= 1 + 1.54 h ρ
constexpr int kMostStages = 250;         // round-off grows as s²
constexpr int kStepsPerRadius = 25;
constexpr double kStiff = 2;           // damping above this many times the collisions' radius
constexpr double kLeastProbe = 1e-8;   // Q's round-off would drown the response to a smaller one
constexpr double kForcingMargin = 4;   // the estimate can be this far below the error at a jump
constexpr double kLeastSize = 1e-280;  // near underflow
constexpr double kShrunk = 0.1;
constexpr double kShareOfChange = 0.3;
constexpr double kPassing = 0.5;  // an error that leaves the step's length alone
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A Chebyshev polynomial and its first two derivatives at one point.
struct Chebyshev {
  double value, slope, curvature;
};

std::vector<Chebyshev> chebyshev_up_to(int degree, double x) {
  std::vector<Chebyshev> t{{1, 0, 0}, {x, 1, 0}};
  for (int j = 2; j <= degree; ++j) {
    const Chebyshev one = t[j - 1];
    const Chebyshev two = t[j - 2];
    t.push_back({2 * x * one.value - two.value, 2 * x * one.slope - two.slope + 2 * one.value,
                 2 * x * one.curvature - two.curvature + 4 * one.slope});
  }
  return t;
}

class Rkc : public Integrator {
 public:
  Rkc(Tolerance tolerance, const Team &team)
      : tolerance_(std::move(tolerance)),
        team_(team),
        size_(tolerance_.nodes.size()),
        idle_(tolerance_.nodes.idle),
        stiff_(team),
        slope_(size_),
        stage_slope_(size_),
        next_(size_),
        last_(size_),
        older_(size_),
        mode_(size_, 0.0),
        reach_(tolerance_.control.by_energy ? size_ : 0) {}

  bool advance(System &system, State &state, const Interval &interval) override {
    double wanted = start(system, state, interval);
    Watchdog watchdog(state.time);
    while (state.time < interval.end) {
      if (age_ >= kStepsPerRadius) measure(system, state, wanted);
      if (system.forcing_varies()) adopt(system, state.time, collision_radius_);
      tolerance_.find_growth(system.forcing(state.time).damping, state.f.data(), slope_.data());
      const double left = interval.end - state.time;
      const double longest =
          std::min(interval.longest, (kMostStages * kMostStages - 2) / (kStagesPerRoot * radius_));
      const bool lands = std::isfinite(left) && left <= std::min(1.1 * wanted, longest);
      const double h = lands ? left : std::min(wanted, longest);
      Verdict verdict{};
      const double end = lands ? interval.end : state.time + h;
      // The host's callback does not run inside a parallel region.
      team_.hold(system.forcing_varies() ? 0 : size_, [&] {
        attempt(system, state, h, end);
        verdict = judge(system, state.f, h, interval.settling());
      });
      if (verdict.error > 1 && std::isfinite(verdict.error) &&
          passes_onset(system, state, interval, end))
        verdict.error = kPassing;
      const double factor = std::clamp(0.8 / std::cbrt(verdict.error), 0.1, cautious_ ? 1.0 : 10.0);
      const bool accept = verdict.error <= 1 && !verdict.negative;
      cautious_ = !accept;
      if (accept) {
        // A step cut short to land says little against a longer one.
        wanted =
            std::min(lands && factor >= 1 ? std::max(wanted, h * factor) : h * factor, DBL_MAX);
        ++age_;
        const bool filtered = commit(system, state, h, end, wanted);
        if (!system.accepted() || lands) break;
        if (filtered) system.derivative(state.time, state.f.data(), slope_.data());
      } else {
        wanted = h * (verdict.negative ? std::min(factor, 0.5) : factor);
        if (age_ > 0) age_ = kStepsPerRadius;
        system.rejected();
      }
      if (Watchdog::lost_in(state.time, std::min(wanted, longest)) ||
          watchdog.stuck(accept, state.time, std::min(wanted, longest), interval.end)) {
        collapse(state.time, h, verdict.negative);
      }
    }
    return true;
  }

  Index memory_size() const override { return 2 + size_; }
  void save_memory(double *memory) const override {
    memory[0] = collision_radius_;
    memory[1] = age_;
    std::copy(mode_.begin(), mode_.end(), memory + 2);
  }

  bool adaptive() const override { return true; }
  Index bytes() const override {
    return bytes_of(slope_, stage_slope_, next_, last_, older_, mode_, reach_) +
           tolerance_.bytes() + stiff_.bytes();
  }

 private:
  struct Verdict {
    double error;  // 1 at the tolerance
    bool negative;
  };

  // Over the nodes that collide.
  double max_abs(const Field &values) const {
    double peak = 0;
    for (Index i = 0; i < size_; ++i)
      peak = std::max(peak, idle_[i] != 0 ? 0 : std::abs(values[i]));
    return peak;
  }

  // Returns the step to try.
  double start(System &system, const State &state, const Interval &interval) {
    system.derivative(state.time, state.f.data(), slope_.data());
    if (system.agree(all_finite(slope_.data(), size_, team_) ? 0 : 1) > 0) {
      fail(WK_ERR_DIVERGED, "df/dt overflows at time ", state.time, "; scale down f or strength");
    }
    const double span = std::isinf(interval.end) ? interval.dt : interval.end - state.time;
    cautious_ = false;
    if (const double *memory = interval.memory) {
      std::copy_n(memory + 2, size_, mode_.begin());
      adopt(system, state.time, std::abs(memory[0]));
      age_ = static_cast<int>(std::clamp<double>(memory[1], 0, kStepsPerRadius));
    } else {
      seed_mode();
      measure(system, state, span);
    }
    const double first =
        system.forcing_varies() ? kFirstShareOfSpan * std::min(span, interval.longest) : span;
    return std::max(Watchdog::shortest(state.time),
                    state.next_step > 0 ? state.next_step : first_step(system, state.f, first));
  }

  void measure(System &system, const State &state, double horizon) {
    adopt(system, state.time, spectral_radius(system, state.f, horizon));
    age_ = 0;
  }

  void adopt(System &system, double time, double collision_radius) {
    collision_radius_ = collision_radius;
    radius_ = collision_radius +
              stiff_.choose(system.forcing(time), size_, kStiff * collision_radius, idle_.data());
  }

  [[noreturn]] static void collapse(double time, double h, bool negative) {
    fail(WK_ERR_STEP_SIZE, "the rkc step collapsed to ", h, " at time ", time,
         ", and the last good state is kept; ",
         negative ? "every step takes f below -atol, so remove any negative source, or raise atol"
                  : "the solution may blow up here, so check the source, damping and resolution, "
                    "or raise rtol");
  }

  // Returns whether the filter changed f, which outdates slope_.
  bool commit(System &system, State &state, double h, double time, double wanted) {
    const bool filtered = system.finish_step(next_.data(), h);
    if (!std::isfinite(time) || system.agree(all_finite(next_.data(), size_, team_) ? 0 : 1) > 0) {
      fail(WK_ERR_DIVERGED, "the solution overflowed after time ", state.time, "; scale down f");
    }
    state.f.swap(next_);
    state.time = time;
    state.next_step = wanted;
    slope_.swap(stage_slope_);
    return filtered;
  }

  // Leaves the new f in next_ and its derivative in stage_slope_.
  void attempt(System &system, const State &state, double h, double end) {
    const Field &f = state.f;
    const int stages =
        std::max(2, 1 + static_cast<int>(std::sqrt(1 + kStagesPerRoot * h * radius_)));
    const double w0 = 1 + kDamping / (stages * stages);
    const auto t = chebyshev_up_to(stages, w0);
    const double w1 = t[stages].slope / t[stages].curvature;
    const auto b = [&](int j) {
      const Chebyshev &tj = t[std::max(j, 2)];
      return tj.curvature / (tj.slope * tj.slope);
    };

    // The recurrence runs on differences from f, so its round-off does not touch the invariants.
    const double *start = f.data();
    const double *slope = slope_.data();
    double *stage_slope = stage_slope_.data();
    double *next = next_.data();
    double *last = last_.data();
    double *older = older_.data();
    team_.elementwise(size_, [=, first = h * b(1) * w1](Index i) {
      older[i] = 0;
      last[i] = first * slope[i];
      next[i] = start[i] + last[i];
    });
    stiff_.begin(start, slope, h);
    double reached = b(1) * w1;
    stiff_.stage(reached, slope, next);
    double squares[2] = {0, 0};  // what the recurrence makes of ∫ c² dc, as `older` and `last`
    double last_asked = 0;
    for (int j = 2; j <= stages; ++j) {
      system.derivative(state.time + reached * h, next, stage_slope);
      const double mu = 2 * w0 * b(j) / b(j - 1);
      const double nu = -b(j) / b(j - 2);
      const double push = h * mu * w1 / w0;
      const double lag = 1 - b(j - 1) * t[j - 1].value;
      team_.elementwise(size_, [=](Index i) {
        older[i] = mu * last[i] + nu * older[i] + push * (stage_slope[i] - lag * slope[i]);
        next[i] = start[i] + older[i];
      });
      squares[0] = mu * squares[1] + nu * squares[0] + push / h * reached * reached;
      std::swap(squares[0], squares[1]);
      last_asked = reached;
      reached = j == stages ? 1 : w1 * t[j].curvature / t[j].slope;
      stiff_.stage(reached, stage_slope, next);
      std::swap(last, older);
    }
    if (system.forcing_varies())
      mend_source(system, state.time, h, end, squares[1], last_asked / 2);
    if (!stiff_.nodes().empty()) system.unify(next);
    system.derivative(end, next, stage_slope);
  }

  // The stages' errors in a source that bends would add up over a run, since nothing damps the
  // energy. This takes out their leading term. The stages give `ordinary` for ∫ c² dc = 1/3, and
  // exponential ones without damping give `exponential`.
  void mend_source(System &system, double time, double h, double end, double ordinary,
                   double exponential) {
    Field &bend = last_;
    std::fill(bend.begin(), bend.end(), 0.0);
    for (const auto &[at, weight] : {std::pair{time, 2}, {time + h / 2, -4}, {end, 2}}) {
      const double *source = system.forcing(at).source;
      for (Index i = 0; i < size_; ++i) bend[i] += weight * h * source[i];
    }
    for (const auto &node : stiff_.nodes()) {
      if (h * node.damping < 1) next_[node.index] += (1.0 / 3 - exponential) * bend[node.index];
      bend[node.index] = 0;
    }
    for (Index i = 0; i < size_; ++i) next_[i] += (1.0 / 3 - ordinary) * bend[i];
  }

  // Long steps damp the fastest modes only weakly, and would keep them at the tolerance for ever.
  // So while settling, the error must also be small beside the step's own change.
  Verdict judge(const System &system, const Field &f, double h, bool settling) {
    Field &atol = last_;
    // Exponential stages may leave far less than there was.
    const Field &start = max_abs(next_) < kShrunk * max_abs(f) ? next_ : f;
    tolerance_.absolute(f.data(), start.data(), next_.data(), atol.data());
    Field &scale = older_ = atol;
    tolerance_.add_relative(start.data(), next_.data(), scale.data());
    double sum = 0;
    double change = 0;
    bool negative = false;
    auto stiff = stiff_.nodes().begin();
    for (Index i = 0; i < size_; ++i) {
      const auto *node = stiff != stiff_.nodes().end() && stiff->index == i ? &*stiff++ : nullptr;
      if (idle_[i] != 0 && !system.forcing_varies()) continue;
      const double estimate =
          node != nullptr ? stiff_.error(*node, stage_slope_.data())
                          : 0.8 * (f[i] - next_[i]) + 0.4 * h * (slope_[i] + stage_slope_[i]);
      const double ratio = estimate / scale[i];
      sum += ratio * ratio;
      if (settling) change += std::pow((next_[i] - f[i]) / scale[i], 2);
      negative |= next_[i] < std::min(-atol[i] - kLeastSize, f[i]);
    }
    if (settling && h * radius_ > 1 && change > 0)
      sum = std::max(sum,
                     static_cast<double>(size_) * sum / (kShareOfChange * kShareOfChange * change));
    if (system.forcing_varies()) sum *= kForcingMargin * kForcingMargin;
    const double error =
        std::isfinite(sum) ? std::sqrt(sum / static_cast<double>(size_)) : kInfinity;
    return {system.agree(error),
            tolerance_.control.keep_positive && system.agree(negative ? 1 : 0) > 0};
  }

  // A step over which f changes by about √rtol of its size, and that two stages keep stable.
  double first_step(const System &system, const Field &f, double span) {
    const double h = std::min(span, 1 / radius_);
    Field &rate = last_ = slope_;
    for (const auto &node : stiff_.nodes()) rate[node.index] /= 1 + h * std::abs(node.damping);
    const double change = std::sqrt(tolerance_.rtol) * max_abs(f) / max_abs(rate);
    return system.agree(change > 0 ? std::min(h, change) : h);
  }

  void seed_mode() {
    std::uint64_t bits = 0;
    for (double &value : mode_) {
      bits = bits * 6364136223846793005U + 1442695040888963407U;
      value = static_cast<double>(bits >> 40U) / (1U << 23U) - 1;
    }
  }

  // Power iteration on differences of Q, with a margin of 20%.
  double spectral_radius(System &system, const Field &f, double horizon) {
    if (system.agree(max_abs(slope_)) == 0) return 0;  // at rest, a step of any length is exact
    const double size = max_abs(f) > 0 ? max_abs(f) : horizon * max_abs(slope_);
    const double even_reach = 1e-10 * (size > kLeastSize ? size : 1);
    // Where f spans many decades, each node is probed in proportion to its own size.
    if (tolerance_.control.by_energy) {
      tolerance_.share_of_fullest(std::max(tolerance_.atol, kLeastProbe), f.data(), f.data(),
                                  reach_.data());
      for (Index i = 0; i < size_; ++i)
        reach_[i] = reach_[i] > kLeastSize ? 1e-6 * (reach_[i] + std::abs(f[i])) : even_reach;
    }
    const auto reach = [&](Index i) { return reach_.empty() ? even_reach : reach_[i]; };
    // A scheme that floors f at 0 hides one side of an empty node, so probe from just above it.
    // So too if all of f is empty, since a limiter's floor is then nowhere.
    const bool lifted =
        tolerance_.control.keep_positive || (tolerance_.control.by_energy && max_abs(f) == 0);
    Field &base = last_;
    Field &base_slope = older_;
    for (Index i = 0; i < size_; ++i) base[i] = lifted ? std::max(f[i], 2 * even_reach) : f[i];
    system.collide(base.data(), base_slope.data());

    double radius = 0;
    for (int iteration = 0; iteration < 30; ++iteration) {
      if (max_abs(mode_) == 0) seed_mode();
      const double peak = max_abs(mode_);
      for (Index i = 0; i < size_; ++i) next_[i] = base[i] + mode_[i] / peak * reach(i);
      system.collide(next_.data(), stage_slope_.data());
      double before = 0;
      double after = 0;
      for (Index i = 0; i < size_; ++i) {
        before += (mode_[i] / peak) * (mode_[i] / peak);
        mode_[i] = (stage_slope_[i] - base_slope[i]) / reach(i);
        after += mode_[i] * mode_[i];
      }
      const double estimate =
          system.agree(std::isfinite(after) ? std::sqrt(after / before) : DBL_MAX / 2);
      const bool settled = std::abs(estimate - radius) <= 0.01 * estimate;
      radius = estimate;
      if (!(after > 0 && std::isfinite(after))) seed_mode();
      if (settled) break;
    }
    return 1.2 * radius;
  }

  Tolerance tolerance_;
  Team team_;
  Index size_;
  const std::vector<char> &idle_;
  StiffNodes stiff_;
  Field slope_, stage_slope_, next_, last_, older_;
  Field mode_;  // the fastest mode found so far in this call
  Field reach_;
  double collision_radius_ = 0;
  double radius_ = 0;  // with the damping that the stages treat explicitly
  int age_ = 0;        // of the radius, in steps
  bool cautious_ = false;
};

}  // namespace

std::unique_ptr<Integrator> make_rkc(Tolerance tolerance, const Team &team) {
  return std::make_unique<Rkc>(std::move(tolerance), team);
}

}  // namespace wk
