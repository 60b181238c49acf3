// The terms sweep all lanes at once. Each cell then takes the corrections that a single f takes.
#include "schemes/logarithmic/log_lanes.hpp"

namespace wk {
namespace {

// Beyond this the lanes' matrices leave the caches, and the LU takes most of a step anyway.
constexpr Index kLargestJacobian = 256;

class LogLanes final : public CollisionLanes {
 public:
  LogLanes(std::shared_ptr<const CorrectionPlan> plan,
           std::vector<std::unique_ptr<TermLanes>> terms)
      : plan_(std::move(plan)),
        terms_(std::move(terms)),
        corrected_(std::min(plan_->corrected_terms, terms_.size())),
        lanes_(terms_[0]->lanes()),
        size_(plan_->nodes.size()),
        corrections_(*plan_, Team(1, false)),
        e_(size_ * lanes_),
        gain_(size_ * lanes_),
        factors_(lanes_),
        scratch_(size_) {}

  int lanes() const override { return lanes_; }
  bool has_jacobian() const override { return size_ <= kLargestJacobian; }

  void evaluate(const Cell *cells, int count) override {
    const auto add = [&](TermLanes &term) {
      term.add_gain(e_.data(), factors_.data(), gain_.data());
    };
    sum_terms(cells, count, 0, corrected_, add);
    for (int lane = 0; lane < count; ++lane) {
      correct(cells[lane].f, lane, cells[lane].result);
      if (cells[lane].doubts != nullptr) *cells[lane].doubts = corrections_.doubts();
    }
    if (sum_terms(cells, count, corrected_, terms_.size(), add)) add_spared(cells, count, gain_, 1);
  }

  void linewidth(const Cell *cells, int count) override {
    sum_terms(cells, count, 0, terms_.size(), [&](TermLanes &term) {
      term.add_loss_rates(e_.data(), factors_.data(), gain_.data());
    });
    for (int lane = 0; lane < count; ++lane) {
      take_lane(gain_.data(), lane, cells[lane].result);
      corrections_.to_rate(cells[lane].result);
    }
  }

  void jacobian(const Cell *cells, int count) override {
    matrix_.assign(size_ * size_ * lanes_, 0.0);
    const auto add = [&](TermLanes &term) {
      term.add_jacobian(e_.data(), factors_.data(), gain_.data(), matrix_.data());
    };
    sum_terms(cells, count, 0, corrected_, add);
    for (Index at = 0; at < size_ * size_; at += size_) {
      for (int lane = 0; lane < count; ++lane)
        take_lane(&matrix_[at * lanes_], lane, cells[lane].result + at);
    }
    for (int lane = 0; lane < count; ++lane) {
      correct(cells[lane].f, lane, scratch_.data(), true);
      corrections_.finish({cells[lane].result, size_, size_});
    }
    if (corrected_ == terms_.size()) return;
    std::fill(matrix_.begin(), matrix_.end(), 0.0);
    if (sum_terms(cells, count, corrected_, terms_.size(), add))
      add_spared(cells, count, matrix_, size_);
  }

  Index bytes() const override {
    Index total = corrections_.bytes() + bytes_of(e_, gain_, matrix_, scratch_);
    for (const auto &term : terms_) total += term->bytes();
    return total;
  }

 private:
  // Calls add(term) for each of these terms that acts in any lane, and returns whether one does.
  // Where it does not, the term sees an empty f, so that 0 times an overflow spoils nothing.
  template <class Add>
  bool sum_terms(const Cell *cells, int count, size_t first, size_t end, const Add &add) {
    if (first == end) return false;
    bool any = false;
    std::fill(gain_.begin(), gain_.end(), 0.0);
    const double *omega = plan_->nodes.omega.data();
    for (size_t term = first; term < end; ++term) {
      if (std::all_of(cells, cells + count, [=](const Cell &c) { return c.strengths[term] == 0; }))
        continue;
      for (int lane = 0; lane < lanes_; ++lane) {
        const Cell &cell = cells[std::min(lane, count - 1)];
        factors_[lane] = cell.strengths[term];
        const double acts = factors_[lane] != 0 ? 1 : 0;
        double *e = &e_[lane];
        for (Index i = 0, step = lanes_; i < size_; ++i) e[i * step] = acts * cell.f[i] * omega[i];
      }
      add(*terms_[term]);
      any = true;
    }
    return any;
  }

  // Adds the terms that take no corrections, in the units of Q or of its Jacobian.
  void add_spared(const Cell *cells, int count, const Field &sums, Index columns) const {
    for (Index j = 0, at = 0; j < columns; ++j) {
      const double unit = columns > 1 ? plan_->nodes.omega[j] : 1;
      for (Index i = 0; i < size_; ++i, ++at) {
        for (int lane = 0; lane < count; ++lane)
          cells[lane].result[at] += sums[at * lanes_ + lane] * (unit * plan_->per_energy[i]);
      }
    }
  }

  void take_lane(const double *values, int lane, double *result) const {
    for (Index i = 0, step = lanes_; i < size_; ++i) result[i] = values[i * step + lane];
  }

  void correct(const double *f, int lane, double *q, bool for_tangents = false) {
    corrections_.load(f);
    take_lane(gain_.data(), lane, q);
    corrections_.apply(q, for_tangents);
  }

  std::shared_ptr<const CorrectionPlan> plan_;
  std::vector<std::unique_ptr<TermLanes>> terms_;
  size_t corrected_;
  int lanes_;
  Index size_;
  Corrections corrections_;
  Field e_, gain_, matrix_, factors_, scratch_;
};

}  // namespace

std::unique_ptr<CollisionLanes> make_log_lanes(std::shared_ptr<const CorrectionPlan> plan,
                                               std::vector<std::unique_ptr<TermLanes>> terms) {
  return std::make_unique<LogLanes>(std::move(plan), std::move(terms));
}

}  // namespace wk
