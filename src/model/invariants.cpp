#include "model/invariants.hpp"

#include "support/sums.hpp"

namespace wk {

Invariant Invariant::energy(const Nodes &nodes) {
  return {"energy", [&nodes](Index i) { return nodes.omega[i]; }};
}

Invariant Invariant::action(const Nodes & /*nodes*/) {
  return {"action", [](Index) { return 1.0; }};
}

Invariant Invariant::momentum(const Nodes &nodes, int axis) {
  const std::string letter(1, "xyz"[axis]);
  Invariant result{nodes.even ? "the sum of |k" + letter + "| f" : "momentum_" + letter,
                   [&nodes, axis](Index i) { return nodes.wave_vector(i)[axis]; }};
  if (!nodes.even) result.size = [&nodes](Index i) { return modulus(nodes.wave_vector(i)); };
  return result;
}

Projection::Projection(const Nodes &nodes, const std::vector<Invariant> &others, const Team &team)
    : team_(team),
      size_(nodes.size()),
      two_(others.size() > 1),
      x_(size_),
      y_(size_, 0.0),
      capacity_(size_),
      weight_(size_) {
  double largest = 0;
  for (Index i = 0; i < size_; ++i) {
    x_[i] = others[0].density(i) / nodes.omega[i];
    if (two_) y_[i] = others[1].density(i) / nodes.omega[i];
    largest = std::max({largest, std::abs(x_[i]), std::abs(y_[i])});
  }
  // The covariance's determinant is a fourth power of u, which must not overflow in any units.
  const double unit = std::ldexp(1.0, -std::ilogb(largest));
  for (Index i = 0; i < size_; ++i) {
    const double x = x_[i] *= unit;
    const double y = y_[i] *= unit;
    capacity_[i] = nodes.volume(i) / (nodes.even ? x + y : x * x + y * y);
  }
}

void Projection::apply(const double *e, const double *gain, double *target) {
  two_ ? fit<true>(e, gain, target) : fit<false>(e, gain, target);
}

Projection::Survey Projection::survey(const double *gain) const {
  constexpr double kRoundOff = 4e-15;
  const auto [moving, defect, gross] = sums_over<3>(team_, size_, [gain, x = x_.data()](auto at) {
    return std::array{magnitude(at(gain)), at(gain) * at(x), magnitude(at(gain)) * at(x)};
  });
  return {moving, !two_ && std::abs(defect) <= kRoundOff * gross};
}

// The sums with y come last, and are left out for one invariant.
template <bool kTwo>
void Projection::fit(const double *e, const double *gain, double *target) {
  const double *xs = x_.data();
  const double *ys = y_.data();
  double *weights = weight_.data();
  const auto first =
      sums_over < kTwo ? 4 : 3 > (team_, size_, [=, capacity = capacity_.data()](auto at) {
                               const auto w = at.set(weights, at(capacity) * positive_part(at(e)));
                               return std::array{at(gain), w, w * at(xs), w * at(ys)};
                             });
  total_ = first[1];
  if (!std::isnormal(total_)) return;
  mean_ = {first[2] / total_, kTwo ? first.back() / total_ : 0};
  const auto second =
      sums_over < kTwo
          ? 5
          : 2 > (team_, size_, [=, mean = mean_](auto at) {
              const auto x = at(xs) - mean[0];
              const auto y = at(ys) - mean[1];
              const auto w = at(weights);
              return std::array{at(gain) * x, w * x * x, at(gain) * y, w * x * y, w * y * y};
            });
  const double xx = second[1] / total_;
  // This keeps the inverse finite when all the energy is in one node, or along one direction.
  const double least = 1e-14 * (mean_[0] * mean_[0] + mean_[1] * mean_[1]);
  if constexpr (kTwo) {
    const double xy = second[3] / total_;
    const double yy = second[4] / total_;
    const double determinant = (xx + least) * (yy + least) - xy * xy;
    inverse_ = {(yy + least) / determinant, -xy / determinant, (xx + least) / determinant};
    lambda_ = subtract(first[0], {second[0], second[2]}, target);
  } else {
    inverse_ = {1 / std::max(xx, least), 0, 0};
    lambda_ = subtract(first[0], {second[0], 0}, target);
  }
}

Projection::Pair Projection::subtract(double energy, Pair defect, double *target) const {
  const Pair lambda{(inverse_[0] * defect[0] + inverse_[1] * defect[1]) / total_,
                    (inverse_[1] * defect[0] + inverse_[2] * defect[1]) / total_};
  team_.elementwise(size_, [=, mu = energy / total_, mean = mean_, w = weight_.data(),
                            x = x_.data(), y = two_ ? y_.data() : x_.data()](Index i) {
    target[i] -= w[i] * (mu + lambda[0] * (x[i] - mean[0]) + lambda[1] * (y[i] - mean[1]));
  });
  return lambda;
}

void Projection::project(double *gain) const {
  const auto sums =
      sums_over<3>(team_, size_, [gain, mean = mean_, x = x_.data(), y = y_.data()](auto at) {
        return std::array{at(gain), at(gain) * (at(x) - mean[0]), at(gain) * (at(y) - mean[1])};
      });
  subtract(sums[0], {sums[1], sums[2]}, gain);
}

}  // namespace wk
