#include "schemes/logarithmic/quartets/rule.hpp"

#include <algorithm>

#include "schemes/logarithmic/quartets/kernels/kernels.hpp"
#include "support/error.hpp"
#include "support/roots.hpp"

namespace wk {
namespace {

constexpr int kWidth = GhostNode::kWidth;
constexpr int kGhosts = 2;

// How many quartets are asked for K4's symmetries, and for its power law. The second is all of
// them on 100 nodes.
constexpr double kSymmetryTrials = 3e4;
constexpr double kScalingTrials = 2e5;
// The host's K4 may have a feature anywhere. None that is this many cells wide escapes.
constexpr double kNarrowestFeature = 3;

using Moduli = std::array<double, 4>;

[[noreturn]] void refuse_for_quartets(double k) {
  fail(WK_ERR_MODEL, "omega does not increase at k = ", k,
       ", as quartets need; change the dispersion, k_min or k_max");
}

// Shifted rows keep the energy only as well as the nodes obey the power law, so it must hold to
// the round-off of their positions.
std::optional<double> dispersion_power(const LogAxis &axis, const Medium &medium,
                                       const Field &omega) {
  const std::vector<double> &k = axis.k();
  const double range = std::log(omega.back() / omega[0]);
  const double power = range / std::log(k.back() / k[0]);
  const auto obeys = [&](Index i, double modulus, double value, double tolerance) {
    return std::abs(std::log(value / omega[i]) - power * std::log(modulus / k[i])) <= tolerance;
  };
  for (Index i = 0; i < axis.cells(); ++i) {
    if (!obeys(0, k[i], omega[i], 4 * DBL_EPSILON * (range + 4)) ||
        !obeys(i, axis.centre(i), medium.dispersion.omega(axis.centre(i)), 1e-12))
      return std::nullopt;
  }
  return power;
}

// Chebyshev's points on [0, 1], and Newton's form of the polynomial through them.
constexpr std::array<double, 8> kPoints{
    0.009607359798384785, 0.08426519384872738, 0.22221488349019886, 0.40245483899193585,
    0.5975451610080641,   0.777785116509801,   0.9157348061512727,  0.9903926402016152};

void to_newton(std::array<double, 8> &values) {
  for (size_t level = 1; level < kPoints.size(); ++level) {
    for (size_t i = kPoints.size() - 1; i >= level; --i)
      values[i] = (values[i] - values[i - 1]) / (kPoints[i] - kPoints[i - level]);
  }
}

double from_newton(const std::array<double, 8> &series, double v) {
  double sum = 0;
  for (size_t i = kPoints.size(); i-- > 0;) sum = series[i] + (v - kPoints[i]) * sum;
  return sum;
}

std::string kernel_text(const QuartetKernel &kernel, const Moduli &k) {
  return concat("K4(", k[0], ", ", k[1], ", ", k[2], ", ", k[3], ") = ", kernel.of_moduli(k));
}

}  // namespace

QuartetRule::QuartetRule(const LogAxis &axis, const Medium &medium, const Field &omega, int order)
    : axis_(axis), medium_(medium), omega_(omega), order_(order) {
  for (Index cell = 0; cell < axis.cells(); ++cell) cells_.push_back(survey(cell));
  omega_power_ = dispersion_power(axis, medium, omega);
  if (order == 6) add_ghosts();
}

QuartetRule::Cell QuartetRule::survey(Index cell) const {
  const double k = axis_.k()[cell];
  if (!(omega_[cell + 1] > omega_[cell])) refuse_for_quartets(axis_.k()[cell + 1]);
  Cell result{std::log(omega_[cell + 1] / omega_[cell]), {}, {}, {}};
  const auto modulus = [&](double t) { return k * std::exp(t * axis_.step()); };
  for (int i = 0; i < kSamples; ++i) {
    const double wanted = kPoints[i] * result.log_ratio;
    const auto excess = [&](double t) {
      return std::log(medium_.dispersion.omega(modulus(t)) / omega_[cell]) - wanted;
    };
    const double t = find_root(excess, 0, -wanted, 1, result.log_ratio - wanted, 2 * DBL_EPSILON);
    const double slope = medium_.dispersion.slope(modulus(t));
    if (!(slope > 0)) refuse_for_quartets(modulus(t));
    result.place[i] = t / kPoints[i];
    result.stretch[i] = omega_[cell] * std::exp(wanted) / (modulus(t) * slope);
  }
  to_newton(result.place);
  to_newton(result.stretch);
  return result;
}

// A power law's ω goes on as it is, which keeps the mends the same in every cell. The ghost's own
// shares then make up for what the polynomial misses of it.
void QuartetRule::add_ghosts() {
  const Index n = size();
  std::vector<double> omega(n + 2 * kGhosts);
  std::copy(omega_.begin(), omega_.end(), omega.begin() + kGhosts);
  for (const Index node : {Index{-2}, Index{-1}, n, n + 1}) {
    GhostNode ghost{node, node < 0 ? 0 : n - kWidth, {}, {}};
    const Index end = node < 0 ? 0 : n - 1;
    double rise = 0;  // of the polynomial, from the end
    for (int l = 0; l < kWidth; ++l) {
      double top = 1;
      double bottom = 1;
      for (int m = 0; m < kWidth; ++m) {
        top *= m == l ? 1 : static_cast<double>(node - ghost.first - m);
        bottom *= m == l ? 1 : l - m;
      }
      ghost.give[l] = ghost.read[l] = top / bottom;
      rise += ghost.read[l] * (omega_[ghost.first + l] - omega_[end]);
    }
    const double steps = static_cast<double>(node - end) * axis_.step();
    const double own = omega_power_ ? omega_[end] * std::expm1(*omega_power_ * steps) : rise;
    const int lower = node < 0 ? 0 : kWidth - 2;
    const double mend =
        (own - rise) / (omega_[ghost.first + lower + 1] - omega_[ghost.first + lower]);
    ghost.give[lower] -= mend;
    ghost.give[lower + 1] += mend;
    omega[node + kGhosts] = omega_[end] + own;
    ghosts_.push_back(ghost);
  }
  for (Index cell = 0; cell < axis_.cells(); ++cell) {
    for (int j = 0; j < 5; ++j) {
      for (int l = 0; l < kWidth; ++l) {
        cells_[cell].omega_by_powers[j] +=
            kQuinticByPowers[j][l] *
            ((omega[cell + l] - omega_[cell]) / (omega_[cell + 1] - omega_[cell]));
      }
    }
  }
}

// A small exchange of energy keeps its relative accuracy throughout.
QuartetRule::Fourth QuartetRule::fourth(Index cell, Index b, Index c, Index d) const {
  const std::vector<double> &k = axis_.k();
  const double excess = (omega_[c] - omega_[d]) - (omega_[cell] - omega_[b]);
  const double v = std::log1p(excess / omega_[cell]) / cells_[cell].log_ratio;
  const double t = std::clamp(v * from_newton(cells_[cell].place, v), 0.0, 1.0);
  const double rise = k[cell] * std::expm1(t * axis_.step());
  return {std::min(excess / (omega_[cell + 1] - omega_[cell]), 1.0), t, v, k[cell] + rise,
          (k[cell] - k[b]) + rise};
}

// w = 64π³ K4 D a b c d / ω′(a) times the widths of b, c and d, and half of that for each of b = c
// and c = d. With all three equal, eight orderings of the legs meet.
std::array<double, 3> QuartetRule::numbers(Index cell, Index b, Index c, Index d) const {
  const std::vector<double> &k = axis_.k();
  const Cell &own = cells_[cell];
  const Fourth a = fourth(cell, b, c, d);
  const double reach = std::min(k[d], (k[c] + k[d] - a.above_b) / 2);  // D
  if (!(reach > 0)) return {};
  const double per_slope =
      std::max(from_newton(own.stretch, a.v), 0.0) * a.k / (omega_[b] + (omega_[c] - omega_[d]));
  const double ties = b == d ? 0.125 : b == c || c == d ? 0.5 : 1;
  const double cube = k[b] * k[c] * k[d];
  const double weight = medium_.quartet_kernel({a.k, k[d], k[b], k[c]}) * cube * per_slope * cube *
                        (reach * a.k) * (64 * ties * std::pow(kPi * axis_.step(), 3));
  if (!std::isfinite(weight)) {
    fail(WK_ERR_MODEL, "the weight of the quartet with moduli ", a.k, ", ", k[d], ", ", k[b], ", ",
         k[c], " overflows; lower strength4 or k_max");
  }
  if (order_ == 2) return {weight, a.u};
  double shared = 0;
  for (int j = 4; j >= 0; --j) shared = a.t * (own.omega_by_powers[j] + shared);
  return {weight, a.t, a.u - shared};
}

Index QuartetRule::cell_of(Index b, Index c, Index d) const {
  Index cell = b;
  while (cell < axis_.cells() && !below(cell + 1, b, c, d)) ++cell;
  return cell;
}

template <class Visit>
bool QuartetRule::sample(double wanted, const Visit &visit) const {
  const std::vector<double> &k = axis_.k();
  const Index cells = axis_.cells();
  const auto stride = static_cast<Index>(
      std::ceil(std::min(std::pow(cells, 3) / 6 / wanted, static_cast<double>(cells) / 8)));
  std::uint64_t bits = 1;
  for (Index to_d = 1; to_d < cells; ++to_d) {
    for (Index to_c = 0; to_c < to_d; ++to_c) {
      bits = bits * 6364136223846793005U + 1442695040888963407U;
      for (Index b = to_d + static_cast<Index>(bits >> 33U) % stride; b < cells; b += stride) {
        const Index c = b - to_c;
        const Index d = b - to_d;
        const Index cell = cell_of(b, c, d);
        if (cell == cells) continue;
        const Fourth a = fourth(cell, b, c, d);
        if (a.above_b < k[c] + k[d] && !visit(Moduli{a.k, k[d], k[b], k[c]}, b, c, d)) return false;
      }
    }
  }
  return true;
}

void QuartetRule::check_symmetry() const {
  const QuartetKernel &kernel = medium_.quartet_kernel;
  if (!kernel.of_moduli) return;
  sample(kSymmetryTrials, [&](const Moduli &k, Index, Index, Index) {
    const double own = kernel.of_moduli(k);
    const auto compare = [&](const Moduli &image, const char *swap) {
      // Near a zero of K4 no relative tolerance covers round-off, so other legs set the scale.
      const double gap = std::abs(kernel.of_moduli(image) - own);
      if (gap <= 1e-9 * own ||
          gap <= 1e-12 * kernel.of_moduli({k[0], k[0] / 4, k[0] / 2, k[0] * 0.9}))
        return;
      fail(WK_ERR_MODEL, "the quartet kernel gives ", kernel_text(kernel, k), " but ",
           kernel_text(kernel, image), "; it must be symmetric under swapping ", swap,
           ", so return the mean of the two");
    };
    compare({k[1], k[0], k[2], k[3]}, "legs 1 and 2");
    compare({k[0], k[1], k[3], k[2]}, "legs 3 and 4");
    compare({k[2], k[3], k[0], k[1]}, "the pairs");
    return true;
  });
}

// The first two samples of a shape at which K4 is not 0 give the power, over the whole grid.
std::optional<double> QuartetRule::kernel_power() const {
  const auto &kernel = medium_.quartet_kernel.of_moduli;
  if (!kernel) return 0;
  const Index cells = axis_.cells();
  std::optional<double> power;
  const auto shifted = [&](Moduli k, Index from, Index to) {
    for (double &modulus : k) modulus *= axis_.k()[to] / axis_.k()[from];
    return kernel(k);
  };
  sample(kSymmetryTrials, [&](const Moduli &k, Index b, Index c, Index d) {
    const Index top = b + cells - 1 - cell_of(b, c, d);
    const double rise = std::log(shifted(k, b, top) / shifted(k, b, b - d));
    if (top > b - d && std::isfinite(rise))
      power = rise / std::log(axis_.k()[top] / axis_.k()[b - d]);
    return !power;
  });
  if (!power) return power;
  std::array<Index, 2> shape{};
  double lowest = 0;  // K4 of that shape with d at k_min
  const double dense = medium_.calls_host ? std::pow(cells, 3) / 6 / kNarrowestFeature + 1 : 0;
  const double trials = std::max(kScalingTrials, dense);
  const bool obeys = sample(trials, [&](const Moduli &k, Index b, Index c, Index d) {
    if (shape != std::array{b - c, b - d}) lowest = shifted(k, b, b - d);
    shape = {b - c, b - d};
    const double expected = lowest * std::pow(k[1] / axis_.k()[0], *power);
    return std::abs(kernel(k) - expected) <= 1e-8 * expected;
  });
  return obeys ? power : std::nullopt;
}

// D, the four moduli and the three widths give k⁸.
std::optional<double> QuartetRule::weight_power() const {
  const std::optional<double> of_kernel = omega_power_ ? kernel_power() : std::nullopt;
  if (!of_kernel || !omega_power_) return std::nullopt;
  return 8 + *of_kernel - (*omega_power_ - 1);
}

}  // namespace wk
