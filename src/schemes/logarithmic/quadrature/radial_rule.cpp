#include "schemes/logarithmic/quadrature/radial_rule.hpp"

#include <algorithm>

#include "schemes/logarithmic/quadrature/scaling.hpp"
#include "support/error.hpp"
#include "support/roots.hpp"

namespace wk {
namespace {

constexpr int kSurveyPoints = 96;
// At sixth order the lattice must resolve χ, unless the grid is too coarse for any digits.
constexpr double kCellsInOverlap = 8;
constexpr double kWidestOverlap = 4;
// Two points in a piece leave noise of about 3e-6, which the stencil's error reaches at this δ.
constexpr double kFineStep = 0.045;

// Gauss's rules with one, two and three points on [0, 1].
struct GaussPoint {
  double along, share;
};
constexpr GaussPoint kGauss[3][3] = {
    {{0.5, 1}},
    {{0.5 - 0.28867513459481288225, 0.5}, {0.5 + 0.28867513459481288225, 0.5}},
    {{0.5 - 0.38729833462074168852, 5.0 / 18},
     {0.5, 4.0 / 9},
     {0.5 + 0.38729833462074168852, 5.0 / 18}}};

// The anchor at which leg 2 has this frequency.
double anchor_of(double omega2, double omega3) {
  return (std::log(omega2) + std::log(omega2 + omega3)) / 2;
}

[[noreturn]] void refuse_dispersion(double k) {
  fail(WK_ERR_MODEL, "omega does not increase at k = ", k, ", as the radial and polar grids need; ",
       "change k_min or k_max, or set grid = quadrant or axisymmetric");
}

}  // namespace

RadialRule::RadialRule(const LogGrid &grid, const Medium &medium, const Team &team)
    : axis_(grid.axes[0]), dim_(grid.dim), sixth_(grid.order == 6), medium_(medium) {
  const LogAxis &axis = axis_;
  for (const double k : axis.k()) {
    const double omega = medium.dispersion.omega(k);
    if (!omega_.empty() && omega <= omega_.back()) refuse_dispersion(k);
    omega_.push_back(omega);
    edges_.push_back(std::log(omega));
  }
  for (Index i = 0; sixth_ && i < axis.cells(); ++i)
    overlap_ = std::clamp(kCellsInOverlap * (edges_[i + 1] - edges_[i]), overlap_, kWidestOverlap);
  const auto survey_all = [&] {
    thirds_.resize(axis.cells() * per_cell_);
    team.share(axis.cells() * per_cell_,
               [&](Index i) { thirds_[i] = survey(i / per_cell_, i % per_cell_); });
  };
  survey_all();
  // The singularity at a flat end moves with leg 3, and one point to a cell samples it unevenly.
  const bool flat = any_flat_end();
  if (flat && (sixth_ || dim_ == 2)) {
    per_cell_ = sixth_ ? 4 : 2;
    survey_all();
  }
  for (Index i = 0; i < axis.cells() * per_cell_; ++i) {
    const Third &third = thirds_[i];
    doubtful_share_ += third.doubtful / (kSurveyPoints * static_cast<double>(thirds_.size()));
    least_offset_ =
        std::min(least_offset_, cell_of(third.leg.omega * std::exp(-overlap_ / 2)) - i / per_cell_);
  }
  powers_ = measure_powers();
  if (powers_) {
    gauss_ = sixth_ && grid.kind == LogGrid::kPolar ? 1 : 2;  // there the angles bound the error
  } else if (sixth_) {
    gauss_ = flat || axis.step() < kFineStep ? 3 : 2;
  }
}

// χ shares each triad smoothly between its two orderings.
double RadialRule::ordering_share(double omega2, double omega3) const {
  const double z = std::clamp(std::log(omega2 / omega3) / overlap_ + 0.5, 0.0, 1.0);
  if (!sixth_) return z * z * z * (10 - 15 * z + 6 * z * z);
  return z * z * z * z * z * (126 + z * (-420 + z * (540 + z * (-315 + 70 * z))));
}

Index RadialRule::cell_of(double omega) const {
  return std::upper_bound(omega_.begin() + 1, omega_.end() - 1, omega) - omega_.begin() - 1;
}

bool RadialRule::any_flat_end() const {
  return std::any_of(thirds_.begin(), thirds_.end(), [](const Third &third) {
    return !third.stretches.empty() &&
           (third.stretches[0].flat_low || third.stretches[0].flat_high);
  });
}

double RadialRule::modulus_of(double omega) const {
  const Index above = cell_of(omega) + 1;
  const double low = omega_[above - 1] - omega;
  const double high = omega_[above] - omega;
  if (low >= 0 || high <= 0) return axis_.k()[low >= 0 ? above - 1 : above];  // by round-off
  const auto excess = [&](double k) { return medium_.dispersion.omega(k) - omega; };
  return find_root(excess, axis_.k()[above - 1], low, axis_.k()[above], high);
}

double RadialRule::slope_at(double k) const {
  const double slope = medium_.dispersion.slope(k);
  if (!(slope > 0)) refuse_dispersion(k);
  return slope;
}

// With the phase speed p = ω/k, resonance gives p(a) (b + c - a) = b (p(a) - p(b)) + c (p(a) -
// p(c)), which does not cancel however weak the dispersion is.
RadialTriad RadialRule::solve(const Leg &three, double s) const {
  const double mean = std::exp(s);
  const double omega1 = three.omega / 2 + std::hypot(three.omega / 2, mean);
  const double omega2 = mean * (mean / omega1);
  const Leg one = medium_.leg(modulus_of(omega1), omega1);
  const Leg two = medium_.leg(modulus_of(omega2), omega2);
  const auto &gain = medium_.dispersion.speed_gain;
  const double gap =
      gain ? (two.k * gain(one.k, two.k) + three.k * gain(one.k, three.k)) * one.k / omega1
           : (two.k - one.k) + three.k;
  return {{one, two, three}, gap, 0};
}

// A gap below this may be round-off.
double RadialRule::noise(const RadialTriad &triad) const {
  return medium_.dispersion.speed_gain ? 0 : 16 * DBL_EPSILON * triad.legs[0].k;
}

RadialRule::Third RadialRule::survey(Index cell3, Index part) const {
  const double shift = (static_cast<double>(part) + 0.5) / per_cell_ - 0.5;
  const double k3 = axis_.centre(cell3) * std::exp(shift * axis_.step());
  Third third{medium_.leg(k3), slope_at(k3), {}, 0};
  const double omega3 = third.leg.omega;
  if (omega3 <= omega_[cell3] || omega3 >= omega_[cell3 + 1]) refuse_dispersion(k3);
  if (omega_.back() - omega3 <= omega_.front()) return third;
  // χ starts within a cell, which is kept whole.
  const auto start = std::upper_bound(edges_.begin() + 1, edges_.end(),
                                      anchor_of(omega3 * std::exp(-overlap_ / 2), omega3));
  const double low = std::max(anchor_of(omega_.front(), omega3), *(start - 1));
  const double high = anchor_of(omega_.back() - omega3, omega3);
  if (low >= high) return third;

  const auto opening = [&](double s) {
    const RadialTriad triad = solve(third.leg, s);
    return triad.gap - noise(triad);
  };
  double s_before = low;
  double before = 0;
  for (int i = 0; i <= kSurveyPoints; ++i) {
    const double s = i == kSurveyPoints ? high : low + (high - low) * i / kSurveyPoints;
    const RadialTriad triad = solve(third.leg, s);
    const double now = triad.gap - noise(triad);
    third.doubtful += std::abs(triad.gap) < 100 * noise(triad) ? 1 : 0;
    if ((now > 0) != (before > 0)) {
      const double edge = i == 0 ? low : find_root(opening, s_before, before, s, now);
      if (now > 0) {
        third.stretches.push_back({edge, high, i > 0, false});
      } else {
        third.stretches.back().high = edge;
        third.stretches.back().flat_high = true;
      }
    }
    s_before = s;
    before = now;
  }
  return third;
}

bool RadialRule::fills(Index cell3, Index anchor) const {
  const auto &stretches = thirds_[cell3 * per_cell_].stretches;
  return stretches.size() == 1 && stretches[0].low <= edges_[anchor] &&
         stretches[0].high >= edges_[anchor + 1];
}

void RadialRule::add(Index cell3, Index cell, int point, std::vector<RadialTriad> &triads) const {
  const Third &third = thirds_[cell3 * per_cell_ + point / per_third()];
  if (powers_) return add_between(third, edges_[cell], edges_[cell + 1], point % gauss_, triads);
  // The first points take the piece up to leg 1's next node, and the others all that remain.
  const bool first = point % per_third() < gauss_;
  const double omega3 = third.leg.omega;
  double low = omega_[cell];
  for (Index node = cell_of(low + omega3) + 1; node < axis_.size() && low < omega_[cell + 1];
       ++node) {
    const double high = std::min(omega_[node] - omega3, omega_[cell + 1]);
    if (high <= low) continue;
    if ((low == omega_[cell]) == first) {
      add_between(third, anchor_of(low, omega3), anchor_of(high, omega3), point % gauss_, triads);
    }
    low = high;
  }
}

void RadialRule::add_between(const Third &third, double first, double last, int point,
                             std::vector<RadialTriad> &triads) const {
  const auto [along, share] = kGauss[gauss_ - 1][point];
  for (const Stretch &stretch : third.stretches) {
    const double low = std::max(stretch.low, first);
    const double high = std::min(stretch.high, last);
    if (low >= high) continue;
    if (dim_ == 3 || !(stretch.flat_low || stretch.flat_high)) {
      add_at(third, low + along * (high - low), share * (high - low), triads);
      continue;
    }
    // In 2D, 1/A is singular at a flat end s0, so the point is placed in √|s - s0|.
    const bool from_low =
        stretch.flat_low && (!stretch.flat_high || low - stretch.low <= stretch.high - high);
    const double s0 = from_low ? stretch.low : stretch.high;
    const double start = std::sqrt(std::abs(low - s0));
    const double span = std::sqrt(std::abs(high - s0)) - start;
    const double root = start + along * span;
    add_at(third, s0 + (from_low ? root * root : -root * root), 2 * share * root * std::abs(span),
           triads);
  }
}

void RadialRule::add_at(const Third &third, double s, double ds,
                        std::vector<RadialTriad> &triads) const {
  RadialTriad triad = solve(third.leg, s);
  const auto &[one, two, three] = triad.legs;
  const double share = ordering_share(two.omega, three.omega);
  const double gap = triad.gap;
  const double heron = (2 * one.k + gap) * gap * (2 * two.k - gap) * (2 * three.k - gap);  // 16 A²
  if (share == 0 || gap <= noise(triad) || !(heron > 0)) return;
  const double sphere =
      one.k * two.k * three.k * (dim_ == 2 ? 8 * kPi / std::sqrt(heron) : 8 * kPi * kPi);
  const double dln_omega3 = three.k * third.slope / three.omega * axis_.step() / per_cell_;
  const double speeds = slope_at(one.k) * slope_at(two.k) * third.slope;
  triad.weight =
      checked_weight(2 * share * medium_.kernel(one, two, three) * sphere * one.omega /
                         (speeds * (1 - three.omega / (2 * one.omega))) * ds * dln_omega3,
                     one, two, three);
  triads.push_back(triad);
}

std::optional<RadialRule::Powers> RadialRule::measure_powers() const {
  const double alpha =
      (edges_.back() - edges_.front()) / (axis_.step() * static_cast<double>(axis_.cells()));
  for (Index i = 0; i < axis_.size(); ++i) {
    const double expected = edges_[0] + alpha * axis_.step() * static_cast<double>(i);
    if (std::abs(edges_[i] - expected) > 1e-13 * (1 + std::abs(edges_[0]) + std::abs(expected)))
      return std::nullopt;
  }
  if (any_flat_end() || doubtful_share_ > 0) return std::nullopt;
  // Triads all over the grid are compared with their halves, which rounding leaves similar.
  std::optional<double> kappa;
  constexpr Index kSamples = 64;
  const Index stride = std::max<Index>(1, axis_.cells() / kSamples);
  std::vector<RadialTriad> triads;
  for (Index cell3 = 0; cell3 < axis_.cells(); cell3 += stride) {
    for (Index anchor = cell3; anchor < axis_.cells(); anchor += stride)
      add(cell3, anchor, 1, triads);
  }
  for (const RadialTriad &triad : triads) {
    const auto kernel = [&](double by) {
      const auto &legs = triad.legs;
      return medium_.kernel(medium_.leg(by * legs[0].k), medium_.leg(by * legs[1].k),
                            medium_.leg(by * legs[2].k));
    };
    const double power = std::log2(kernel(1) / kernel(0.5));
    if (!std::isfinite(power) || std::abs(power - kappa.value_or(power)) > 1e-6)
      return std::nullopt;
    kappa = kappa.value_or(power);
  }
  if (!kappa || (medium_.calls_host && !obeys_in_every_cell(alpha, *kappa))) return std::nullopt;
  return Powers{alpha, *kappa + 2 * dim_ - 2 * alpha};
}

// The shapes are those of the lowest leg 3, two for each cell of the anchor, and those of a leg 3
// that has room for leg 2 below it. Each moves along the whole axis, at one call of K for a cell.
bool RadialRule::obeys_in_every_cell(double alpha, double kappa) const {
  const Index roomy = std::min(-least_offset_, axis_.cells() - 1);
  std::vector<RadialTriad> shapes;
  for (Index offset = -roomy; offset < axis_.cells(); ++offset) {
    const Index cell3 = offset > 0 ? 0 : roomy;
    const double low = edges_[cell3 + offset];
    const double high = edges_[cell3 + offset + 1];
    add_between(thirds_[cell3], low, (low + high) / 2, 0, shapes);
    add_between(thirds_[cell3], (low + high) / 2, high, 0, shapes);
  }
  const auto kernel = [&](const RadialTriad &shape, double by) {
    const double faster = std::pow(by, alpha);
    const auto leg = [&](int l) {
      return medium_.leg(by * shape.legs[l].k, faster * shape.legs[l].omega);
    };
    return medium_.kernel(leg(0), leg(1), leg(2));
  };
  // With leg 1 at k_max.
  std::vector<double> tops;
  tops.reserve(shapes.size());
  for (const RadialTriad &shape : shapes)
    tops.push_back(kernel(shape, axis_.k().back() / shape.legs[0].k));
  const double largest = tops.empty() ? 0 : *std::max_element(tops.begin(), tops.end());
  for (size_t i = 0; i < shapes.size(); ++i) {
    const auto &legs = shapes[i].legs;
    for (Index node = axis_.cells() - 1; node >= 0; --node) {
      const double by = axis_.k()[node] / legs[0].k;
      if (by * std::min(legs[1].k, legs[2].k) < axis_.k()[0]) break;
      const double fall = std::pow(axis_.k()[node] / axis_.k().back(), kappa);
      if (!obeys_power(kernel(shapes[i], by), tops[i] * fall, largest * fall,
                       [&] { return kernel(shapes[i], by / 2) * std::exp2(kappa); }))
        return false;
    }
  }
  return true;
}

}  // namespace wk
