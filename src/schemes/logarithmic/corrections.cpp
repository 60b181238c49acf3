#include "schemes/logarithmic/corrections.hpp"

#include "support/sums.hpp"

namespace wk {
namespace {

constexpr double kLimitedShare = 5e-4;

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
  if (!plan.projected.empty()) projection_.emplace(plan.nodes, plan.projected, team);
}

Change Corrections::change_of(const double *of_f, Field &of_e) const {
  const auto energy = [of_f, out = of_e.data(), omega = plan_.nodes.omega.data(),
                       volume = plan_.volume.data()](auto at) {
    return std::array{at.set(out, at(omega) * at(of_f)) * at(volume)};
  };
  return {of_e.data(), 0, sums_over<1>(team_, plan_.nodes.size(), energy)[0]};
}

const double *Corrections::load(const double *f) {
  energy_ = change_of(f, e_).energy;
  return e_.data();
}

void Corrections::apply(double *gain, bool for_tangents) {
  const auto size = [gain](auto at) { return std::array{magnitude(at(gain))}; };
  const Projection::Survey raw =
      projection_ ? projection_->survey(gain)
                  : Projection::Survey{sums_over<1>(team_, plan_.nodes.size(), size)[0], true};
  moving_ = raw.moving;
  if (limiter_) limiter_->apply(e_.data(), energy_, gain);
  // Hats that suit the invariant leave nothing to project while the limiter is idle.
  if (projection_ && (for_tangents || !raw.kept || (limiter_ && limiter_->moved() > 0)))
    projection_->apply(e_.data(), gain, gain);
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
