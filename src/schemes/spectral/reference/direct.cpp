// Le and Tran's Algorithm 1: da(n)/dt = Σ a(p) a(m) K(n, m, p) + C Σ a(p) H(n, p), with K and H
// read from Ŵ. Under a mask the gain and the loss terms each have their own Ŵ.
#include "schemes/spectral/reference/pair_tensor.hpp"
#include "schemes/spectral/routes.hpp"

namespace wk {
namespace {

class Direct : public OneTerm {
 public:
  explicit Direct(const SpectralProblem &problem)
      : OneTerm(problem.grid.size()),
        pairs_(problem),
        team_(problem.team),
        c_(problem.medium.c),
        size_(pairs_.size()),
        a_(size_),
        rate_(size_) {
    const auto tables = std::make_shared<Tables>(Tables{Buffer<Complex>(size_ * size_),
                                                        Buffer<Complex>(size_ * size_),
                                                        Buffer<std::int32_t>(size_ * size_)});
    tables_ = tables;
    const Field ones(size_, 1.0);
    pairs_.transform(
        ones.data(), [](double, double, double) { return 1.0; }, tables->gain.data());
    pairs_.transform(
        ones.data(), [](double f1, double, double) { return f1; }, tables->loss.data());
    for (Index i = 0; i < size_ * size_; ++i) {
      tables->minus[i] = static_cast<std::int32_t>(pairs_.difference(i / size_, i % size_));
    }
  }

  std::unique_ptr<Collision> fork(const Team &team) const override {
    auto copy = std::make_unique<Direct>(*this);
    copy->pairs_.set_team(copy->team_ = team);
    return copy;
  }

  void gain(const double *f, double *q) override {
    pairs_.to_coefficients(f, a_.data());
    team_.split(size_, 1, [&](Index n, int) { rate_[n] = mode_rate(n); });
    pairs_.to_values(rate_.data(), q);
  }

  void loss_rates(const double *f, double *rate) override { pairs_.linewidth(f, c_, rate); }
  Usage usage() const override {
    return pairs_.usage(bytes_of(tables_->gain, tables_->loss, tables_->minus),
                        bytes_of(a_, rate_));
  }

 private:
  struct Tables {
    Buffer<Complex> gain, loss;
    Buffer<std::int32_t> minus;
  };

  Complex mode_rate(Index n) const {
    const auto minus = [&](Index i, Index k) -> Index { return tables_->minus[i * size_ + k]; };
    const auto gain = [&](Index alpha, Index beta) { return tables_->gain[alpha * size_ + beta]; };
    const auto loss = [&](Index alpha, Index beta) { return tables_->loss[alpha * size_ + beta]; };
    Complex total = 0;
    for (Index p = 0; p < size_; ++p) {
      const Index np = minus(n, p);
      const Index zp = minus(0, p);
      Complex sum = -c_ * (loss(np, np) - loss(np, zp) - loss(zp, np));
      for (Index m = 0; m < size_; ++m) {
        const Index nm = minus(n, m);
        const Index npm = minus(np, m);
        const Index zpm = minus(zp, m);
        // Ŵ is symmetric, so the paper's three f1 f2 terms equal its three f1 f3 terms.
        sum += times(a_[m], gain(np, nm) - gain(np, minus(0, m)) - gain(zp, nm) -
                                2.0 * (loss(np, npm) - loss(np, zpm) - loss(zp, npm)));
      }
      total += times(a_[p], sum);
    }
    return total / static_cast<double>(size_);
  }

  PairTensor pairs_;
  Team team_;
  double c_;
  Index size_;
  std::shared_ptr<const Tables> tables_;
  Buffer<Complex> a_, rate_;
};

Estimate estimate_direct(const SpectralProblem &problem) {
  const double size = problem.grid.volume(problem.grid.points());
  return {44 * size * size + 80 * size, 3 * size * size * size};
}

}  // namespace

const Route kDirectRoute{"direct", nullptr, estimate_direct, make_collision<Direct>};

}  // namespace wk
