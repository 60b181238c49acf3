// Le and Tran's Algorithm 1: da(n)/dt = Σ a(p) a(m) K(n, m, p) + C Σ a(p) H(n, p), with K and H
// read from Ŵ. Under a mask the gain and the loss terms each have their own Ŵ.
#include "schemes/spectral/reference/pair_tensor.hpp"
#include "schemes/spectral/routes.hpp"

namespace wk {
namespace {

class Direct : public Collision {
 public:
  explicit Direct(const SpectralProblem &problem)
      : pairs_(problem),
        team_(problem.team),
        c_(problem.medium.c),
        size_(pairs_.size()),
        gain_(size_ * size_),
        loss_(size_ * size_),
        a_(size_),
        rate_(size_),
        minus_(size_ * size_) {
    const Field ones(size_, 1.0);
    pairs_.transform(
        ones.data(), [](double, double, double) { return 1.0; }, gain_.data());
    pairs_.transform(
        ones.data(), [](double f1, double, double) { return f1; }, loss_.data());
    for (Index i = 0; i < size_ * size_; ++i) {
      minus_[i] = static_cast<std::int32_t>(pairs_.difference(i / size_, i % size_));
    }
  }

  void evaluate(const double *f, double *q) override {
    pairs_.to_coefficients(f, a_.data());
    team_.split(size_, 1, [&](Index n, int) { rate_[n] = mode_rate(n); });
    pairs_.to_values(rate_.data(), q);
  }

  void linewidth(const double *f, double *rate) override { pairs_.linewidth(f, c_, rate); }
  Usage usage() const override {
    return pairs_.usage(bytes_of(gain_, loss_, minus_), bytes_of(a_, rate_));
  }

 private:
  Complex mode_rate(Index n) const {
    const auto minus = [&](Index i, Index k) -> Index { return minus_[i * size_ + k]; };
    const auto gain = [&](Index alpha, Index beta) { return gain_[alpha * size_ + beta]; };
    const auto loss = [&](Index alpha, Index beta) { return loss_[alpha * size_ + beta]; };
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
  Buffer<Complex> gain_, loss_, a_, rate_;
  Buffer<std::int32_t> minus_;
};

Estimate estimate(const SpectralProblem &problem) {
  const double size = problem.grid.volume(problem.grid.points());
  return {44 * size * size + 80 * size, 3 * size * size * size};
}

}  // namespace

const Route kDirectRoute{"direct", nullptr, estimate, make_collision<Direct>};

}  // namespace wk
