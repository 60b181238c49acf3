#include "solver/balance.hpp"

namespace wk {
namespace {

double share(double part, double whole) {
  const double ratio = part == 0 ? 0 : std::abs(part) / whole;
  return std::isnan(ratio) ? HUGE_VAL : ratio;
}

// Collisions drop out of these sums, so no traffic of theirs can hide a difference.
Balance::Imbalance worst_imbalance(const Equation &equation, Forcing forcing, const Field &f) {
  const Nodes &nodes = equation.nodes();
  Balance::Imbalance worst;
  for (const Invariant &invariant : equation.model().invariants_with(equation.strengths())) {
    double injected = 0;
    double net = 0;
    double gross = 0;
    for (Index i = 0; i < nodes.size(); ++i) {
      const double source = forcing.source_at(i);
      const double loss = forcing.damping_at(i) * f[i];
      if (source == 0 && loss == 0) continue;
      const double weight = nodes.volume(i) * invariant.density(i);
      injected += weight * source;
      net += weight * (source - loss);
      gross += (invariant.size ? nodes.volume(i) * invariant.size(i) : weight) *
               (std::abs(source) + std::abs(loss));
    }
    if (share(net, gross) > worst.share) worst = {share(net, gross), injected, invariant.name};
  }
  return worst;
}

}  // namespace

double exchange_of(const Nodes &nodes, const Field &width, const Field &f) {
  double sum = 0;
  for (Index i = 0; i < nodes.size(); ++i)
    sum += nodes.volume(i) * nodes.omega[i] * std::abs(width[i] * f[i]);
  return sum;
}

Balance balance_of(Equation &equation, const Field &f, double time, const double *rate) {
  const Nodes &nodes = equation.nodes();
  const Ranks &ranks = equation.ranks();
  const Forcing forcing = equation.forcing(time);
  const Field q = equation.collision(f.data());
  Field change(nodes.size());
  Field forced(nodes.size());
  Balance sums;
  double collided = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double source = forcing.source_at(i);
    const double loss = forcing.damping_at(i) * f[i];
    const double weight = nodes.volume(i) * nodes.omega[i];
    sums.rate += change[i] = weight * std::abs(rate != nullptr ? rate[i] : q[i] + source - loss);
    sums.moved += forced[i] = weight * (std::abs(source) + std::abs(loss));
    collided += weight * std::abs(q[i]);
    sums.power += weight * source;
    sums.dissipation += weight * loss;
  }
  sums.forced = ranks.any(sums.moved > 0);
  sums.moved += collided;
  const auto exchange = [&] {
    const Field &width = equation.linewidth(f.data());
    const double floor = 1e-6 * *std::max_element(f.begin(), f.end());
    for (Index i = 0; i < nodes.size(); ++i) {
      const double net = q[i] + forcing.source_at(i) - forcing.damping_at(i) * f[i];
      sums.worst = std::max(sums.worst, share(net, std::abs(width[i] + forcing.damping_at(i)) *
                                                       (std::abs(f[i]) + floor)));
    }
    return exchange_of(nodes, width, f);
  };
  if (sums.forced) {
    sums.imbalance = worst_imbalance(equation, forcing, f);
    sums.residual = ranks.max(std::max(share(sums.rate, sums.moved), sums.imbalance.share));
    // A strong bath at a few nodes must not hide the others. Those may come to equilibrium with it,
    // where only their exchange is left to compare with.
    const auto by_node = [&](double traffic) {
      double largest = 0;
      for (Index i = 0; i < nodes.size(); ++i)
        largest = std::max(largest, share(change[i], traffic + forced[i]));
      return ranks.max(largest);
    };
    if (by_node(collided) > sums.residual)
      sums.residual = std::max(sums.residual, by_node(collided + exchange()));
    return sums;
  }
  // The net Q is all that is left of the rate, so collisions count by what each node sends out.
  sums.moved += exchange();
  sums.residual = ranks.max(share(sums.rate, sums.moved));
  return sums;
}

}  // namespace wk
