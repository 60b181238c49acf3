// From the fields at three legs to the energy that their triad moves, a vector at a time.
#pragma once

#include "schemes/logarithmic/kernels/bracket.hpp"
#include "schemes/logarithmic/kernels/kernels.hpp"

namespace wk {
namespace {

// The fields that are interpolated. Those that a kernel does not need stay 0.
struct Sample {
  Vec e, beta, de, dbeta;
};

struct LegValue {
  Vec e, de;
  Vec by_linear, by_beta, by_blend;  // the derivatives of a blended e
};

WK_INLINE Vec between(Vec low, Vec high, Vec hat) { return mul_add(hat, high - low, low); }
WK_INLINE Vec smaller(Vec a, Vec b) {
#if defined(__AVX512F__) && WK_LANES == 8
  return _mm512_maskz_min_pd(0xff, a, b);  // GCC would compare and blend
#else
  return a < b ? a : b;
#endif
}

// Elsewhere the test would cost more than it saves, so it is false.
WK_INLINE bool all_zero([[maybe_unused]] Vec lanes) {
#if defined(__AVX512F__) && WK_LANES == 8
  return _mm512_cmp_pd_mask(lanes, Vec{}, _CMP_NEQ_UQ) == 0;
#else
  return false;
#endif
}

WK_INLINE void add_product(double *sums, Vec a, Vec b) { store(sums, mul_add(a, b, load(sums))); }

template <TriadForm kForm, TriadMode kMode, int kAxesOfGrid, bool kLanesAreCells>
struct Physics {
  static constexpr int kAxes = kAxesOfGrid;
  static constexpr bool kCells = kLanesAreCells;
  static constexpr int kWidth = kForm == TriadForm::kSixth ? 6 : 2;
  static constexpr int kHeight = kAxes == 2 ? kWidth : 1;
  static constexpr int kPoints = kWidth * kHeight;
  static constexpr bool kBlended = kForm == TriadForm::kBlended;
  static constexpr bool kTangent = kMode == TriadMode::kTangent;
  static constexpr bool kJacobian = kMode == TriadMode::kJacobian;
  static constexpr int kAmounts = kMode == TriadMode::kLoss ? 3 : 1;
  static constexpr std::ptrdiff_t kStep = kCells ? kLanes : 1;  // numbers from point to point
  static constexpr int kAnchors = kCells ? 1 : kLanes;          // that a vector holds

  using Triad = Bracket<Vec, kForm != TriadForm::kLinear || kJacobian>;

  // What goes to each leg, over its share.
  struct Amounts {
    WK_INLINE Vec operator[](int leg) const { return of[leg % kAmounts]; }
    Vec of[kAmounts];
  };

  // An array by anchor, at one vector of them.
  WK_INLINE static Vec anchors(const double *values) {
    return kCells ? load_splat(*values) : load(values);
  }
  // The same, with 0 beyond `count` of them.
  WK_INLINE static Vec anchors(const double *values, int count) {
    return kCells ? anchors(values) : lane_numbers() < splat(count) ? anchors(values) : Vec{};
  }

  // read(array) gives one field's value.
  template <class Read>
  WK_INLINE static Sample sample(const SweepView &view, const Read &read) {
    Sample result{};
    result.e = read(view.value.e);
    if constexpr (kBlended) result.beta = read(view.value.beta);
    if constexpr (kTangent) result.de = read(view.change.e);
    if constexpr (kBlended && kTangent) result.dbeta = read(view.change.beta);
    return result;
  }

  WK_INLINE static Sample mix(const Sample &low, const Sample &high, Vec hat) {
    return {between(low.e, high.e, hat), between(low.beta, high.beta, hat),
            between(low.de, high.de, hat), between(low.dbeta, high.dbeta, hat)};
  }

  // f_Bose is 1 / (2^x - 1), with this x. Cells that are not blended may have β = 0, and the bounds
  // keep their unused f_Bose finite.
  WK_INLINE static Vec exponent(Vec beta, Vec omega) {
    return smaller(mul_add(omega, beta, splat(1e-100)), splat(990));
  }
  WK_INLINE static Vec occupation(Vec exponent) {
    const Fraction excess = exp2_minus_one(exponent);
    return excess.bottom / excess.top;
  }

  // cell(array) gives a field's value in the leg's cell.
  template <class Read>
  WK_INLINE static LegValue leg(const Sample &at, Vec omega, const SweepView &view,
                                const Read &cell) {
    if constexpr (!kBlended) return {at.e, at.de, Vec{}, Vec{}, Vec{}};
    return blend_in(occupation(exponent(at.beta, omega)), at, omega, view, cell);
  }

  template <class Read>
  WK_INLINE static LegValue blend_in(Vec f_bose, const Sample &at, Vec omega, const SweepView &view,
                                     const Read &cell) {
    const Vec bose = omega * f_bose;
    const Vec blend = cell(view.value.blend);
    LegValue result{between(at.e, bose, blend), at.de, 1 - blend, -blend * bose * (bose + omega),
                    bose - at.e};
    if constexpr (kTangent) {
      result.de = mul_add(result.by_blend, cell(view.change.blend),
                          mul_add(result.by_beta, at.dbeta, result.by_linear * at.de));
    }
    return result;
  }

  // The same for a leg at a place, which can read any field there. f_Bose may be known already.
  template <class Place>
  WK_INLINE static LegValue leg(const Place &place, Vec omega, const SweepView &view,
                                const Vec *f_bose = nullptr) {
    const auto cell = [&](const double *field) WK_INLINE_LAMBDA { return place.cell(field); };
    const Sample at =
        sample(view, [&](const double *field) WK_INLINE_LAMBDA { return place.value(field); });
    return f_bose != nullptr ? blend_in(*f_bose, at, omega, view, cell)
                             : leg(at, omega, view, cell);
  }

  // The derivative of that leg's e by the e at the point (i, j) of its stencil.
  template <class Place>
  WK_INLINE static Vec slope(const Place &place, const LegValue &leg, int i, int j,
                             const SweepView &view) {
    const Vec hat = kAxes == 2 ? place.x[i] * place.y[j] : place.x[i];
    if constexpr (!kBlended) return hat;
    const Vec of_beta = place.cell(view.slopes.beta + (j * view.pitch + i) * kStep);
    return mul_add(hat, mul_add(leg.by_beta, of_beta, leg.by_linear),
                   leg.by_blend * place.cell(view.slopes.blend[2 * j + i]));
  }

  WK_INLINE static Triad bracket(const LegValue *legs, Vec r3, Vec omega, const SweepView &view) {
    return {1 - r3, r3, kBlended ? omega : view.c * omega, {legs[0].e, legs[1].e, legs[2].e}};
  }

  WK_INLINE static Amounts amounts(const LegValue *legs, Vec r3, Vec weight, Vec omega,
                                   const SweepView &view) {
    const Triad triad = bracket(legs, r3, omega, view);
    if constexpr (kAmounts == 3) {
      return {{weight * triad.loss(0, omega), weight * triad.loss(1, omega),
               weight * triad.loss(2, omega)}};
    } else {
      const Vec changes[3] = {legs[0].de, legs[1].de, legs[2].de};
      return {{weight * (kTangent ? triad.change(changes) : triad.value())}};
    }
  }
};

}  // namespace
}  // namespace wk
