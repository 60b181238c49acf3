// Q on the uniform grid has one term and no correction, so a route gives it at the tables'
// strength.
#pragma once

#include "model/collision.hpp"

namespace wk {

class OneTerm : public Collision {
 public:
  void evaluate(const double *f, double *q) final { scaled(&OneTerm::gain, f, q); }
  void linewidth(const double *f, double *rate) final { scaled(&OneTerm::loss_rates, f, rate); }

 protected:
  explicit OneTerm(Index size) : count_(size) {}

 private:
  virtual void gain(const double *f, double *q) = 0;
  virtual void loss_rates(const double *f, double *rate) = 0;

  void scaled(void (OneTerm::*sum)(const double *, double *), const double *f, double *result) {
    const double factor = strengths()[0];
    if (factor == 0) {
      std::fill_n(result, count_, 0.0);
      return;
    }
    (this->*sum)(f, result);
    if (factor == 1) return;
    for (Index i = 0; i < count_; ++i) result[i] *= factor;
  }

  Index count_;
};

}  // namespace wk
