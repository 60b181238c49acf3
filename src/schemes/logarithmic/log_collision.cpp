#include "schemes/logarithmic/log_collision.hpp"

#include <numeric>

namespace wk {
namespace {

Field volumes_of(const Nodes &nodes) {
  Field volume(nodes.size());
  for (Index i = 0; i < nodes.size(); ++i) volume[i] = nodes.volume(i);
  return volume;
}

// Σ term(i), in an order that does not depend on the team, with four chains to hide the latency.
template <class Term>
double sum_over(const Team &team, Index size, const Term &term) {
  constexpr Index kChunk = 2048;
  std::vector<double> sums((size + kChunk - 1) / kChunk);
  team.split(static_cast<Index>(sums.size()), Team::kElementGrain / kChunk, [&](Index chunk, int) {
    std::array<double, 4> chains{};
    const Index end = std::min(size, (chunk + 1) * kChunk);
    Index i = chunk * kChunk;
    for (; i + 4 <= end; i += 4) {
      for (int chain = 0; chain < 4; ++chain) chains[chain] += term(i + chain);
    }
    for (; i < end; ++i) chains[0] += term(i);
    sums[chunk] = (chains[0] + chains[1]) + (chains[2] + chains[3]);
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

LogCollision::LogCollision(const LogProblem &problem, const Nodes &nodes, Triads triads,
                           const LogKernels *kernels)
    : nodes_(nodes),
      team_(problem.team),
      ranks_(problem.ranks),
      volume_(volumes_of(nodes)),
      per_energy_(nodes.size()),
      sweep_(problem.canvas, std::move(triads), problem.medium.c != 0, kernels, team_),
      latest_(make_point(problem)),
      base_(make_point(problem)),
      change_(base_.fields),
      scratch_(nodes.size()) {
  for (Index i = 0; i < nodes.size(); ++i) per_energy_[i] = 1 / (nodes.omega[i] * volume_[i]);
}

LogCollision::Point LogCollision::make_point(const LogProblem &problem) const {
  Point point{Field(nodes_.size(), 0.0), Fields(problem.canvas, problem.medium.c != 0, team_),
              Limiter(problem.grid, volume_, nodes_.omega, team_), std::nullopt};
  if (problem.grid.kind == LogGrid::kPolar) point.momentum.emplace(nodes_);
  return point;
}

double LogCollision::estimate_bytes(const LogProblem &problem) {
  constexpr int kNodeArrays = 34;
  constexpr int kCanvasArrays = 12;
  return 8.0 * static_cast<double>(kNodeArrays * problem.grid.size() +
                                   kCanvasArrays * problem.canvas.size()) +
         Sweep::estimate_bytes(problem.canvas, problem.team);
}

Collision::Usage LogCollision::usage() const {
  Index work = sweep_.bytes() + change_.bytes() + bytes_of(volume_, per_energy_, scratch_);
  for (const Point *point : {&latest_, &base_}) {
    work += bytes_of(point->e) + point->fields.bytes() + point->limiter.bytes() +
            (point->momentum ? point->momentum->bytes() : 0);
  }
  return {sweep_.triads().bytes(), work, sweep_.triads().count()};
}

double LogCollision::to_energy(const double *f, Field &e) const {
  return sum_over(team_, nodes_.size(),
                  [f, out = e.data(), omega = nodes_.omega.data(), volume = volume_.data()](
                      Index i) { return (out[i] = omega[i] * f[i]) * volume[i]; });
}

void LogCollision::load(Point &point, const double *f) const {
  point.energy = to_energy(f, point.e);
  point.fields.set(point.e.data(), nodes_.omega);
}

void LogCollision::correct(Point &point, double *gain) {
  point.limiter.apply(point.e.data(), point.energy, gain);
  if (point.momentum) point.momentum->apply(point.e.data(), gain, gain);
}

void LogCollision::to_rate(double *gain) const {
  team_.elementwise(nodes_.size(),
                    [gain, per_energy = per_energy_.data()](Index i) { gain[i] *= per_energy[i]; });
}

void LogCollision::evaluate(const double *f, double *q) {
  load(latest_, f);
  sweep_.gain(latest_.fields, q);
}

void LogCollision::complete(double *q) {
  moving_ = sum_over(team_, nodes_.size(), [q](Index i) { return std::abs(q[i]); });
  correct(latest_, q);
  to_rate(q);
}

double LogCollision::limited_share(const double *f) {
  if (ranks_.size() == 1) {
    evaluate(f, scratch_.data());
    complete(scratch_.data());
  }
  return moving_ > 0 ? latest_.limiter.moved() / moving_ : 0;
}

void LogCollision::linewidth(const double *f, double *rate) {
  load(latest_, f);
  sweep_.loss_rates(latest_.fields, rate);
  to_rate(rate);
}

void LogCollision::linearise(const double *f) {
  load(base_, f);
  sweep_.gain(base_.fields, scratch_.data());
  ranks_.sum(scratch_.data(), nodes_.size());
  correct(base_, scratch_.data());
}

void LogCollision::multiply(const double *change, double *result) {
  const Change of_e{scratch_.data(), 0, to_energy(change, scratch_)};
  change_.set_change(base_.fields, scratch_.data());
  sweep_.tangent(base_.fields, change_, result);
  ranks_.sum(result, nodes_.size());
  base_.limiter.tangent(of_e, result, 0, nodes_.size());
  if (base_.momentum) base_.momentum->tangent(of_e, result);
  to_rate(result);
}

void LogCollision::assemble(const BandView &matrix) {
  const Index entries = matrix.size * matrix.pitch();
  team_.elementwise(entries, [data = matrix.data](Index i) { data[i] = 0; });
  sweep_.add_jacobian(base_.fields, matrix);
  ranks_.sum(matrix.data, entries);
  team_.split(matrix.size, Team::kElementGrain / matrix.pitch(), [&](Index j, int) {
    double *column = matrix.column(j);
    const Change of_e{nullptr, j, volume_[j]};
    base_.limiter.tangent(of_e, column, matrix.first_row(j), matrix.end_row(j));
    if (base_.momentum && matrix.block == matrix.size) base_.momentum->tangent(of_e, column);
    const double omega = nodes_.omega[j];
    for (Index i = matrix.first_row(j), end = matrix.end_row(j); i < end; ++i)
      column[i] *= omega * per_energy_[i];
  });
}

}  // namespace wk
