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
    sum_terms(cells, count,
              [&](TermLanes &term) { term.add_gain(e_.data(), factors_.data(), gain_.data()); });
    for (int lane = 0; lane < count; ++lane) {
      correct(cells[lane].f, lane, cells[lane].result);
      if (cells[lane].doubts != nullptr) *cells[lane].doubts = corrections_.doubts();
    }
  }

  void linewidth(const Cell *cells, int count) override {
    sum_terms(cells, count, [&](TermLanes &term) {
      term.add_loss_rates(e_.data(), factors_.data(), gain_.data());
    });
    for (int lane = 0; lane < count; ++lane) {
      take_lane(gain_.data(), lane, cells[lane].result);
      corrections_.to_rate(cells[lane].result);
    }
  }

  void jacobian(const Cell *cells, int count) override {
    matrix_.assign(size_ * size_ * lanes_, 0.0);
    sum_terms(cells, count, [&](TermLanes &term) {
      term.add_jacobian(e_.data(), factors_.data(), gain_.data(), matrix_.data());
    });
    for (Index at = 0; at < size_ * size_; at += size_) {
      for (int lane = 0; lane < count; ++lane)
        take_lane(&matrix_[at * lanes_], lane, cells[lane].result + at);
    }
    for (int lane = 0; lane < count; ++lane) {
      correct(cells[lane].f, lane, scratch_.data());
      corrections_.finish({cells[lane].result, size_, size_});
    }
  }

  Index bytes() const override {
    Index total = corrections_.bytes() + bytes_of(e_, gain_, matrix_, scratch_);
    for (const auto &term : terms_) total += term->bytes();
    return total;
  }

 private:
  // Calls add(term) for each term that acts in any lane. Where it does not, the term sees an empty
  // f, so that 0 times an overflow spoils nothing.
  template <class Add>
  void sum_terms(const Cell *cells, int count, const Add &add) {
    std::fill(gain_.begin(), gain_.end(), 0.0);
    const double *omega = plan_->nodes.omega.data();
    for (size_t term = 0; term < terms_.size(); ++term) {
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
    }
  }

  void take_lane(const double *values, int lane, double *result) const {
    for (Index i = 0, step = lanes_; i < size_; ++i) result[i] = values[i * step + lane];
  }

  void correct(const double *f, int lane, double *q) {
    corrections_.load(f);
    take_lane(gain_.data(), lane, q);
    corrections_.apply(q);
  }

  std::shared_ptr<const CorrectionPlan> plan_;
  std::vector<std::unique_ptr<TermLanes>> terms_;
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
