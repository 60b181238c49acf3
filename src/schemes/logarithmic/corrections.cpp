#include "schemes/logarithmic/corrections.hpp"

#include <numeric>

namespace wk {
namespace {

constexpr double kLimitedShare = 5e-4;

// Σ term(i), in an order that does not depend on the team, with four chains to hide the latency.
template <class Summand>
double sum_over(const Team &team, Index size, const Summand &term) {
  constexpr Index kChunk = 2048;
  const auto sum_of = [&](Index chunk) {
    std::array<double, 4> chains{};
    const Index end = std::min(size, (chunk + 1) * kChunk);
    Index i = chunk * kChunk;
    for (; i + 4 <= end; i += 4) {
      for (int chain = 0; chain < 4; ++chain) chains[chain] += term(i + chain);
    }
    for (; i < end; ++i) chains[0] += term(i);
    return (chains[0] + chains[1]) + (chains[2] + chains[3]);
  };
  if (size <= kChunk) return sum_of(0);
  std::vector<double> sums((size + kChunk - 1) / kChunk);
  team.split(static_cast<Index>(sums.size()), Team::kElementGrain / kChunk,
             [&](Index chunk, int) { sums[chunk] = sum_of(chunk); });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

CorrectionPlan::CorrectionPlan(const LogGrid &of, const Nodes &at)
    : grid(of), nodes(at), volume(at.size()), per_energy(at.size()) {
  for (Index i = 0; i < nodes.size(); ++i) {
    volume[i] = nodes.volume(i);
    per_energy[i] = 1 / (nodes.omega[i] * volume[i]);
  }
}

Corrections::Corrections(const CorrectionPlan &plan, const Team &team)
    : plan_(plan), team_(team), e_(plan.nodes.size(), 0.0) {
  if (plan.limited) limiter_.emplace(plan.grid, plan.volume, plan.nodes.omega, team);
  if (!plan.projected.empty()) projection_.emplace(plan.nodes, plan.projected);
}

Change Corrections::change_of(const double *of_f, Field &of_e) const {
  return {of_e.data(), 0,
          sum_over(team_, plan_.nodes.size(),
                   [of_f, out = of_e.data(), omega = plan_.nodes.omega.data(),
                    volume = plan_.volume.data()](Index i) {
                     return (out[i] = omega[i] * of_f[i]) * volume[i];
                   })};
}

const double *Corrections::load(const double *f) {
  energy_ = change_of(f, e_).energy;
  return e_.data();
}

void Corrections::apply(double *gain) {
  if (limiter_) {
    moving_ = sum_over(team_, plan_.nodes.size(), [gain](Index i) { return std::abs(gain[i]); });
    limiter_->apply(e_.data(), energy_, gain);
  }
  if (projection_) projection_->apply(e_.data(), gain, gain);
  to_rate(gain);
}

void Corrections::to_rate(double *gain) const {
  team_.elementwise(plan_.nodes.size(), [gain, per_energy = plan_.per_energy.data()](Index i) {
    gain[i] *= per_energy[i];
  });
}

void Corrections::tangent(const Change &change, double *gain) const {
  if (limiter_) limiter_->tangent(change, gain, 0, plan_.nodes.size());
  if (projection_) projection_->tangent(change, gain);
  to_rate(gain);
}

void Corrections::finish(const BandView &matrix) const {
  const double *per_energy = plan_.per_energy.data();
  team_.split(matrix.size, Team::kElementGrain / matrix.pitch(), [&](Index j, int) {
    double *column = matrix.column(j);
    const Change of_e{nullptr, j, plan_.volume[j]};
    if (limiter_) limiter_->tangent(of_e, column, matrix.first_row(j), matrix.end_row(j));
    if (projection_ && matrix.block == matrix.size) projection_->tangent(of_e, column);
    const double omega = plan_.nodes.omega[j];
    for (Index i = matrix.first_row(j), end = matrix.end_row(j); i < end; ++i)
      column[i] *= omega * per_energy[i];
  });
}

std::string Corrections::doubts() const {
  const double share = limiter_ && moving_ > 0 ? limiter_->moved() / moving_ : 0;
  if (!(share > kLimitedShare)) return "";
  return concat("the limiter moves ", rounded(100 * share),
                "% of the energy that collisions move, so f has peaks or edges that the grid ",
                "does not resolve; raise points", plan_.grid.order == 2 ? "" : ", or set order = 2",
                "\n");
}

Index Corrections::bytes() const {
  return bytes_of(e_) + (limiter_ ? limiter_->bytes() : 0) +
         (projection_ ? projection_->bytes() : 0);
}

}  // namespace wk
