// Chooses the lengths of linearly implicit steps. Near a steady state they grow without bound, and
// the method becomes Newton's.
//
// Nothing but State::next_step carries over from one step to the next, so a restart is exact.
#include "support/error.hpp"
#include "time/implicit_step.hpp"
#include "time/watchdog.hpp"

namespace wk {
namespace {

class Rosenbrock : public Integrator {
 public:
  Rosenbrock(Tolerance tolerance, const Model &model, const Team &team)
      : step_(tolerance, model, team) {}

  void advance(System &system, State &state, const Interval &interval) override {
    // A steady state does not depend on the way there.
    const bool settling = std::isinf(interval.end);
    Watchdog watchdog(state.time);
    double wanted = state.next_step;
    int rejections = 0;
    while (state.time < interval.end) {
      const double left = interval.end - state.time;
      if (rejections == 0) {
        step_.linearise(system, state);
        if (wanted == 0) wanted = step_.first_length(system, settling ? interval.dt : left);
        wanted = std::max(wanted, DBL_MIN);
      }
      const bool lands = !settling && left <= 1.1 * wanted;
      const double h = lands ? left : wanted;
      const double figure = settling ? step_.relax(system, h) : step_.rodas3(system, h);
      const double factor = std::clamp(settling ? 0.6 / std::sqrt(figure) : 0.9 / std::cbrt(figure),
                                       rejections > 0 ? 0.1 : 0.2, rejections > 0 ? 1.0 : 6.0);
      const bool accept = figure <= 1;
      rejections = accept ? 0 : rejections + 1;
      // A step cut short to land says little against a longer one.
      wanted = std::min(accept && lands && factor >= 1 ? std::max(wanted, h * factor) : h * factor,
                        1e300);
      if (accept) {
        state.f.swap(step_.result());
        state.time = lands ? interval.end : state.time + h;
        state.next_step = wanted;
        if (!system.accepted() || lands) return;
      } else {
        system.rejected();
      }
      // The front of a cascade can cross the last decades within the round-off of the time. Nothing
      // depends on the time, so such steps serve, though the clock stands still.
      if (watchdog.stuck(accept, state.time, wanted, interval.end)) {
        fail(WK_ERR_STEP_SIZE, "the rosenbrock step collapsed to ", h, " at time ", state.time,
             ", and the last good state is kept; the solution may blow up here, so check the "
             "source, ",
             "damping and resolution");
      }
    }
  }

  bool adaptive() const override { return true; }
  Index bytes() const override { return step_.bytes(); }

 private:
  ImplicitStep step_;
};

}  // namespace

std::unique_ptr<Integrator> make_rosenbrock(Tolerance tolerance, const Model &model,
                                            const Team &team) {
  return std::make_unique<Rosenbrock>(tolerance, model, team);
}

}  // namespace wk
