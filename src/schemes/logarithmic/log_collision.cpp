#include "schemes/logarithmic/log_collision.hpp"

#include "schemes/logarithmic/log_lanes.hpp"

namespace wk {

LogCollision::LogCollision(std::shared_ptr<const CorrectionPlan> plan, Terms terms,
                           const Team &team, Ranks ranks)
    : plan_(std::move(plan)),
      terms_(std::move(terms)),
      team_(team),
      ranks_(std::move(ranks)),
      size_(plan_->nodes.size()),
      latest_(*plan_, team),
      base_(*plan_, team),
      scratch_(size_) {}

double LogCollision::estimate_bytes(Index nodes) {
  constexpr int kArrays = 34;
  return 8.0 * kArrays * static_cast<double>(nodes);
}

std::unique_ptr<Collision> LogCollision::fork(const Team &team) const {
  Terms terms;
  for (const auto &term : terms_) terms.push_back(term->fork(team));
  return std::make_unique<LogCollision>(plan_, std::move(terms), team, ranks_);
}

std::unique_ptr<CollisionLanes> LogCollision::fork_lanes() const {
  std::vector<std::unique_ptr<TermLanes>> terms;
  for (const auto &term : terms_) {
    if (!terms.emplace_back(term->fork_lanes())) return nullptr;
  }
  return make_log_lanes(plan_, std::move(terms));
}

Collision::Usage LogCollision::usage() const {
  Usage total{0,
              latest_.bytes() + base_.bytes() +
                  bytes_of(plan_->volume, plan_->per_energy, scratch_, spared_),
              0};
  for (const auto &term : terms_) {
    const Usage own = term->usage();
    total = {total.table_bytes + own.table_bytes, total.work_bytes + own.work_bytes,
             total.triads + own.triads, total.quartets + own.quartets};
  }
  return total;
}

template <class Add>
void LogCollision::sum_terms(double *result, Index count, const Add &add) {
  team_.elementwise(count, [result](Index i) { result[i] = 0; });
  spared_.clear();
  for (size_t i = 0; i < terms_.size(); ++i) {
    if (strengths()[i] == 0) continue;
    const bool spared = i >= plan_->corrected_terms;
    if (spared) spared_.resize(count, 0.0);
    add(*terms_[i], strengths()[i], spared ? spared_.data() : result);
  }
}

void LogCollision::add_spared(double *q) {
  if (spared_.empty()) return;
  ranks_.sum(spared_.data(), size_);
  for (Index i = 0; i < size_; ++i) q[i] += spared_[i] * plan_->per_energy[i];
}

void LogCollision::add_spared(const BandView &matrix) {
  if (spared_.empty()) return;
  ranks_.sum(spared_.data(), size_ * matrix.pitch());
  const BandView spared{spared_.data(), size_, matrix.block};
  for (Index j = 0; j < size_; ++j) {
    for (Index i = matrix.first_row(j), end = matrix.end_row(j); i < end; ++i)
      matrix.column(j)[i] += spared.column(j)[i] * (plan_->nodes.omega[j] * plan_->per_energy[i]);
  }
}

void LogCollision::evaluate(const double *f, double *q) {
  const double *e = latest_.load(f);
  sum_terms(q, size_,
            [&](Term &term, double factor, double *sum) { term.add_gain(e, factor, sum); });
}

void LogCollision::complete(double *q) {
  latest_.apply(q);
  add_spared(q);
}

std::string LogCollision::doubts(const double *f) {
  if (ranks_.size() == 1 && plan_->limited) {
    evaluate(f, scratch_.data());
    complete(scratch_.data());
  }
  return latest_.doubts();
}

void LogCollision::linewidth(const double *f, double *rate) {
  const double *e = base_.change_of(f, scratch_).values;
  sum_terms(rate, size_,
            [&](Term &term, double factor, double *) { term.add_loss_rates(e, factor, rate); });
  latest_.to_rate(rate);
}

void LogCollision::linearise(const double *f) {
  const double *e = base_.load(f);
  double *gain = scratch_.data();
  sum_terms(gain, size_, [&](Term &term, double factor, const double *sum) {
    term.linearise(e);
    if (sum == gain && (plan_->limited || !plan_->projected.empty()))
      term.add_gain(e, factor, gain);
  });
  ranks_.sum(gain, size_);
  base_.apply(gain, true);
}

void LogCollision::multiply(const double *change, double *result) {
  const Change of_e = base_.change_of(change, scratch_);
  sum_terms(result, size_, [&](Term &term, double factor, double *sum) {
    term.add_tangent(of_e.values, factor, sum);
  });
  ranks_.sum(result, size_);
  base_.tangent(of_e, result);
  add_spared(result);
}

void LogCollision::assemble(const BandView &matrix) {
  const Index entries = matrix.size * matrix.pitch();
  sum_terms(matrix.data, entries, [&](Term &term, double factor, double *sum) {
    term.add_jacobian(factor, {sum, matrix.size, matrix.block});
  });
  ranks_.sum(matrix.data, entries);
  base_.finish(matrix);
  add_spared(matrix);
}

}  // namespace wk
