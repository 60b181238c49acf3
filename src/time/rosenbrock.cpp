// Chooses the length of each step, and whether explicit stages can take it. Near a steady state the
// implicit steps grow without bound, and the method becomes Newton's.
//
// Nothing but State::next_step carries over from one step to the next, so a restart is exact.
#include "support/finite.hpp"
#include "time/explicit_step.hpp"
#include "time/implicit_step.hpp"
#include "time/varying.hpp"
#include "time/watchdog.hpp"

namespace wk {
namespace {

constexpr double kMostGrowth = 6;
constexpr double kStretch = 1.1;  // by which a step may grow to reach the end
constexpr int kMostGuesses = 4;

class Rosenbrock : public Integrator, public Phases<Rosenbrock> {
 public:
  Rosenbrock(Tolerance tolerance, const Model &model, const Team &team)
      : tolerance_(std::move(tolerance)),
        team_(team),
        size_(model.nodes->size()),
        slope_(size_),
        explicit_(tolerance_),
        implicit_(tolerance_, model) {}

  bool advance(System &system, State &state, const Interval &interval) override {
    system_ = &system;
    state_ = &state;
    interval_ = &interval;
    watchdog_ = Watchdog(state.time);
    wanted_ = state.next_step;
    rejections_ = 0;
    then(&Rosenbrock::take_slope);
    return resume();
  }
  bool resume() override { return Phases::resume(); }

  bool adaptive() const override { return true; }
  bool implicit() const override { return true; }
  Index bytes() const override {
    return tolerance_.bytes() + bytes_of(slope_) + explicit_.bytes() + implicit_.bytes();
  }

 private:
  bool take_slope() {
    return then(&Rosenbrock::begin_step,
                system_->request_derivative(state_->time, state_->f.data(), slope_.data(), false));
  }

  bool begin_step() {
    if (system_->agree(all_finite(slope_.data(), size_, team_) ? 0 : 1) > 0) {
      fail(WK_ERR_DIVERGED, "df/dt overflows at time ", state_->time, "; scale down f or strength");
    }
    tolerance_.find_growth(system_->forcing(state_->time).damping, state_->f.data(), slope_.data());
    guesses_ = wanted_ == 0 ? kMostGuesses : 0;
    if (wanted_ == 0) wanted_ = first_length();
    return then(&Rosenbrock::attempt);
  }

  // A share of the time in which the energy is rearranged. From f = 0 that is the time at which
  // collisions and damping catch up with the source.
  double first_length() {
    const double left = interval_->end - state_->time;
    const double rate = system_->agree(tolerance_.size_of(slope_));
    const double energy = system_->agree(tolerance_.size_of(state_->f));
    const double bound =
        system_->forcing_varies() ? kFirstShareOfSpan * std::min(left, interval_->longest) : left;
    // Explicit stages soon refute a bold guess.
    const double share = interval_->settling() || energy == 0 ? 0.01 : 0.2;
    const double length = std::min(bound, rate == 0    ? HUGE_VAL
                                          : energy > 0 ? share * energy / rate
                                                       : share * catching_up(rate));
    return std::isinf(length) ? interval_->dt : length;
  }

  // Infinite if nothing catches up.
  double catching_up(double rate) {
    constexpr int kMostRounds = 16;
    Field &probe = explicit_.result();
    Field &slope = explicit_.result_slope();
    double time =
        1 / std::abs(*std::max_element(slope_.begin(), slope_.end(), [](double a, double b) {
          return std::abs(a) < std::abs(b);
        }));
    for (int round = 0; round < kMostRounds && std::isnormal(time); ++round) {
      for (Index i = 0; i < size_; ++i) probe[i] = time * slope_[i];
      system_->derivative(state_->time, probe.data(), slope.data());
      const double response =
          tolerance_.energy_of([&](Index i) { return std::abs(slope[i] - slope_[i]); });
      // A response below the source's round-off is 0.
      const double factor = system_->agree(
          std::isfinite(response) ? std::clamp(std::sqrt(rate / response), 1e-20, 1e8) : 1e-20);
      time *= factor;
      if (factor > 0.5 && factor < 2) return time;
    }
    return HUGE_VAL;
  }

  bool attempt() {
    const double left = interval_->end - state_->time;
    const double wanted = std::min(wanted_ = std::max(wanted_, DBL_MIN), interval_->longest);
    lands_ = !interval_->settling() && left <= std::min(kStretch * wanted, interval_->longest);
    const double h = lands_ ? left : wanted;
    attempt_ = {system_, state_, &slope_, h, lands_ ? interval_->end : state_->time + h};
    // A steady state does not depend on the way there.
    if (interval_->settling()) return start_implicit(ImplicitStep::kRelaxing);
    explicit_.start(attempt_, guesses_ > 0);
    return then(&Rosenbrock::go_explicit);
  }

  bool go_explicit() {
    if (!explicit_.resume()) return then(&Rosenbrock::go_explicit, false);
    switch (explicit_.outcome()) {
      case ExplicitStep::kDone:
        slope_.swap(explicit_.result_slope());
        return accept(explicit_.result(), explicit_.factor(), &Rosenbrock::begin_step);
      case ExplicitStep::kBadGuess:
        --guesses_;
        wanted_ = attempt_.h * explicit_.factor();
        return then(&Rosenbrock::attempt);
      case ExplicitStep::kInaccurate:
        if (!passes_onset(*system_, *state_, *interval_, attempt_.end))
          return reject(explicit_.factor());
        break;
      case ExplicitStep::kStiff:
        break;
    }
    return start_implicit(ImplicitStep::kAccurate);
  }

  bool start_implicit(ImplicitStep::Kind kind) {
    implicit_.start(attempt_, kind);
    return then(&Rosenbrock::go_implicit);
  }

  bool go_implicit() {
    if (!implicit_.resume()) return then(&Rosenbrock::go_implicit, false);
    const double figure = implicit_.figure();
    const double factor = interval_->settling() ? 0.6 / std::sqrt(figure) : 0.9 / std::cbrt(figure);
    if (figure <= 1) return accept(implicit_.result(), factor, &Rosenbrock::take_slope);
    if (std::isfinite(figure) && passes_onset(*system_, *state_, *interval_, attempt_.end))
      return accept(implicit_.result(), 1, &Rosenbrock::take_slope);
    return reject(factor);
  }

  bool accept(Field &result, double factor, Phase next) {
    factor = std::clamp(factor, 0.2, rejections_ > 0 ? 1 : kMostGrowth);
    rejections_ = 0;
    // A step cut short to land says little against a longer one.
    const double grown = attempt_.h * factor;
    wanted_ = std::min(lands_ && factor >= 1 ? std::max(wanted_, grown) : grown, 1e300);
    state_->f.swap(result);
    state_->time = attempt_.end;
    state_->next_step = wanted_;
    if (!system_->accepted() || state_->time >= interval_->end) return true;
    watch(true);
    return then(next);
  }

  bool reject(double factor) {
    wanted_ = attempt_.h * std::clamp(factor, rejections_++ > 0 ? 0.1 : 0.2, 1.0);
    guesses_ = 0;
    system_->rejected();
    watch(false);
    return then(&Rosenbrock::attempt);
  }

  // The front of a cascade can cross the last decades within the round-off of the time. Such steps
  // serve, though the clock stands still.
  void watch(bool accepted) {
    if (!watchdog_.stuck(accepted, state_->time, wanted_, interval_->end)) return;
    fail(WK_ERR_STEP_SIZE, "the rosenbrock step collapsed to ", attempt_.h, " at time ",
         state_->time,
         ", and the last good state is kept; the solution may blow up here, so check the source, ",
         "damping and resolution");
  }

  Tolerance tolerance_;
  Team team_;
  Index size_;
  Field slope_;
  ExplicitStep explicit_;
  ImplicitStep implicit_;
  System *system_ = nullptr;
  State *state_ = nullptr;
  const Interval *interval_ = nullptr;
  Watchdog watchdog_{0};
  Attempt attempt_{};
  double wanted_ = 0;
  int rejections_ = 0, guesses_ = 0;
  bool lands_ = false;
};

}  // namespace

std::unique_ptr<Integrator> make_rosenbrock(Tolerance tolerance, const Model &model,
                                            const Team &team) {
  return std::make_unique<Rosenbrock>(std::move(tolerance), model, team);
}

}  // namespace wk
