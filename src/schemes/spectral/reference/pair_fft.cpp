// Le and Tran's Algorithm 2: four transforms of rank 2d per evaluation.
#include "schemes/spectral/reference/pair_tensor.hpp"
#include "schemes/spectral/routes.hpp"

namespace wk {
namespace {

class PairFft : public OneTerm {
 public:
  explicit PairFft(const SpectralProblem &problem)
      : OneTerm(problem.grid.size()),
        pairs_(problem),
        c_(problem.medium.c),
        tensor_(pairs_.size() * pairs_.size()),
        rate_(pairs_.size()) {}

  std::unique_ptr<Collision> fork(const Team &team) const override {
    auto copy = std::make_unique<PairFft>(*this);
    copy->pairs_.set_team(team);
    return copy;
  }

  void gain(const double *f, double *q) override {
    std::fill(rate_.begin(), rate_.end(), 0.0);
    add(f, 1, [](double, double f2, double f3) { return f2 * f3; });         // T
    add(f, -1, [](double f1, double f2, double) { return f1 * f2; });        // Y
    add(f, -1, [](double f1, double, double f3) { return f1 * f3; });        // U
    if (c_ != 0) add(f, -c_, [](double f1, double, double) { return f1; });  // I
    pairs_.to_values(rate_.data(), q);
  }

  void loss_rates(const double *f, double *rate) override { pairs_.linewidth(f, c_, rate); }
  Usage usage() const override { return pairs_.usage(0, bytes_of(tensor_, rate_)); }

 private:
  // da(n)/dt += sign · (2R)^d [X̂(n, n) - X̂(n, 0) - X̂(0, n)]
  template <class Term>
  void add(const double *f, double sign, const Term &term) {
    pairs_.transform(f, term, tensor_.data());
    const Index size = pairs_.size();
    for (Index n = 0; n < size; ++n) {
      rate_[n] += sign / static_cast<double>(size) *
                  (tensor_[n * size + n] - tensor_[n * size] - tensor_[n]);
    }
  }

  PairTensor pairs_;
  double c_;
  Buffer<Complex> tensor_, rate_;
};

Estimate estimate_pair_fft(const SpectralProblem &problem) {
  const double size = problem.grid.volume(problem.grid.points());
  return {24 * size * size + 64 * size, 8 * size * size * std::log2(size)};
}

}  // namespace

const Route kPairFftRoute{"pair_fft", nullptr, estimate_pair_fft, make_collision<PairFft>};

}  // namespace wk
