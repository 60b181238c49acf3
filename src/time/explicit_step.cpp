#include "time/explicit_step.hpp"

#include <cfloat>

#include "time/stiff_nodes.hpp"

namespace wk {
namespace {

// The stages are stable up to θ = 2.51. At the second value they still damp a mode well.
constexpr double kStable = 2.4;
constexpr double kAim = 1.8;
// An error this far below the tolerance says nothing of the stiffness, and does no harm.
constexpr double kNegligible = 1e-4;
constexpr double kSafety = 0.9;
// Growth beyond this many e-foldings in a step stays with Q, which may be what holds it back.
constexpr double kMostExponent = 2;
// The pieces' errors overstate that of an implicit step, and could keep the steps too short for one
// ever to be tried. So a step that had to be cut grows at least by this.
constexpr double kBoldness = 2;

// The weights of the stages in the error: those of the result, less those of second order.
constexpr double kError[3] = {1.0 / 12, 1.0 / 9, -1.0 / 8};

double square(double x) { return x * x; }
double ratio(double top, double bottom) { return top == 0 ? 0 : top / bottom; }
double nan_as_infinite(double x) { return std::isnan(x) ? HUGE_VAL : x; }

}  // namespace

// A small grid's implicit step is mostly its Jacobian, and a large one's its linear algebra.
ExplicitStep::ExplicitStep(const Tolerance &tolerance)
    : tolerance_(tolerance),
      size_(tolerance.nodes.size()),
      budget_(std::clamp(static_cast<double>(size_) / 4, 12.0, 200.0)) {
  for (Field *array : {&f_, &slope_, &next_, &second_, &third_, &last_, &bend_, &per_scale_})
    array->resize(size_);
}

void ExplicitStep::start(const Attempt &attempt, bool guessed) {
  attempt_ = attempt;
  guessed_ = guessed;
  f_ = attempt.state->f;
  slope_ = *attempt.slope;
  covered_ = spent_ = 0;
  unstable_ = false;
  h_ = attempt.h;
  pieces_ = 1;
  then(&ExplicitStep::begin_piece);
}

// Calls body(node, its weights).
template <class Body>
void ExplicitStep::for_nodes(const Body &body) {
  constexpr Weights kUndamped{0, {0.5, 0.75, 1}, 0.75, 1, 1};
  const Index size = size_;
  if (damped_) {
    for (Index i = 0; i < size; ++i) body(i, weights_[i]);
  } else {
    for (Index i = 0; i < size; ++i) body(i, kUndamped);
  }
}

void ExplicitStep::set_scale(const Field &beside_next) {
  tolerance_.whole(f_.data(), beside_next.data(), next_.data(), per_scale_.data());
  for (double &scale : per_scale_) scale = 1 / scale;
}

double ExplicitStep::rms(double sum_of_squares) const {
  return attempt_.system->agree(
      nan_as_infinite(std::sqrt(sum_of_squares / static_cast<double>(size_))));
}

bool ExplicitStep::begin_piece() {
  time_ = attempt_.state->time + covered_;
  const double *damping = attempt_.system->forcing(time_).damping;
  damped_ = damping != nullptr;
  if (damped_) weights_.resize(size_);
  for (Index i = 0; damped_ && i < size_; ++i) {
    const double rate = std::max(damping[i], -kMostExponent / h_);
    const double z = h_ * rate;
    const Phi at[3] = {phi(z / 2), phi(0.75 * z), phi(z)};
    // Where damping rules, the estimate is a quarter of the error.
    weights_[i] = {rate,
                   {at[0].one / 2, 0.75 * at[1].one, at[2].one},
                   0.375 * at[0].two + 1.125 * at[1].two,
                   2 * at[2].two,
                   2 * at[2].two * std::max(1.0, 4 - 3 * at[2].one)};
  }
  for_nodes(
      [&, h = h_](Index i, const Weights &w) { next_[i] = f_[i] + h * w.slope[0] * slope_[i]; });
  ++spent_;
  return then(
      &ExplicitStep::after_second,
      attempt_.system->request_derivative(time_ + h_ / 2, next_.data(), second_.data(), false));
}

// A mode of amplitude a moves by a θ/2 in the first stage. The step's error is then a θ⁴/24, and
// its estimate a θ³ |1 - θ| / 48, which is blind near θ = 1.
bool ExplicitStep::after_second() {
  set_scale(f_);
  double moved = 0;
  double response = 0;
  for_nodes([&, h = h_](Index i, const Weights &w) {
    const double change = next_[i] - f_[i];
    second_[i] += w.damping * change - slope_[i];
    bend_[i] = kError[0] * change;
    moved += square(change * per_scale_[i]);
    response += square(h * w.slope[2] * second_[i] * per_scale_[i]);
    next_[i] = f_[i] + h * (w.slope[1] * slope_[i] + w.second * second_[i]);
  });
  const double travel = 2 * rms(moved);
  const double stiffness = travel == 0 ? 0 : nan_as_infinite(2 * rms(response) / travel);
  const double foretold = travel * square(stiffness) / 48;
  hidden_ = 2 * stiffness * foretold;
  // A stiff mode within the tolerance need not be followed.
  if (guessed_ && std::max(foretold, hidden_) > 1 && (stiffness < kStable || travel > stiffness)) {
    const double factor = std::min(1 / std::cbrt(foretold), 1 / std::sqrt(std::sqrt(hidden_)));
    return end(kBadGuess, std::max(kSafety * factor, 1e-3));
  }
  if (stiffness > kStable) return stabilise(stiffness);
  ++spent_;
  return then(
      &ExplicitStep::after_third,
      attempt_.system->request_derivative(time_ + 0.75 * h_, next_.data(), third_.data(), false));
}

bool ExplicitStep::after_third() {
  for_nodes([&, h = h_](Index i, const Weights &w) {
    const double change = next_[i] - f_[i];
    third_[i] += w.damping * change - slope_[i];
    bend_[i] += kError[1] * change;
    next_[i] = f_[i] + h * (w.slope[2] * slope_[i] + w.last * (second_[i] / 3 + 4 * third_[i] / 9));
  });
  if (damped_) attempt_.system->unify(next_.data());
  ++spent_;
  const double end = pieces_ == 1 ? attempt_.end : attempt_.state->time + (covered_ + h_);
  return then(&ExplicitStep::after_last,
              attempt_.system->request_derivative(end, next_.data(), last_.data(), false));
}

// The error is h J times the same sum of the stages themselves, so their ratio is its stiffness.
bool ExplicitStep::after_last() {
  set_scale(next_);  // damping may leave far less than there was
  double errors = 0;
  double bends = 0;
  double lost = 0;  // to round-off, where damping leaves next to nothing
  for_nodes([&, h = h_](Index i, const Weights &w) {
    const double change = next_[i] - f_[i];
    const double last = last_[i] + (w.damping * change - slope_[i]);
    errors += square(h * w.error * per_scale_[i] *
                     (kError[0] * second_[i] + kError[1] * third_[i] + kError[2] * last));
    lost += square(DBL_EPSILON * f_[i] * per_scale_[i]);
    bends += square((bend_[i] + kError[2] * change) * per_scale_[i]);
  });
  const double error = rms(errors);
  const double stiffness = nan_as_infinite(ratio(error, rms(bends)));
  if (stiffness > kStable && error > kNegligible) return stabilise(stiffness);
  const double figure = std::max({error, hidden_, rms(lost)});
  const double factor = kSafety / std::cbrt(figure);
  if (figure > 1) return h_ == attempt_.h ? end(kInaccurate, factor) : shorten(factor);
  if (--pieces_ == 0)
    return end(kDone, std::max(factor * (h_ / attempt_.h), unstable_ ? kBoldness : 0));
  covered_ += h_;
  f_.swap(next_);
  slope_.swap(last_);
  return then(&ExplicitStep::begin_piece);
}

bool ExplicitStep::stabilise(double stiffness) {
  unstable_ = true;
  return shorten(kAim / stiffness);
}

bool ExplicitStep::shorten(double factor) {
  const double left = attempt_.h - covered_;
  pieces_ = std::ceil(left / (h_ * factor));
  if (!(spent_ + 3 * pieces_ <= budget_)) return end(kStiff, 1);
  h_ = left / pieces_;
  guessed_ = false;
  return then(&ExplicitStep::begin_piece);
}

bool ExplicitStep::end(Outcome outcome, double factor) {
  outcome_ = outcome;
  factor_ = factor;
  return true;
}

}  // namespace wk
