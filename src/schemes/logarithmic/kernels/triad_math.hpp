// From the fields at three legs to the energy that their triad moves, a vector of triads at a time.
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
};

WK_INLINE Vec between(Vec low, Vec high, Vec hat) { return mul_add(hat, high - low, low); }

template <bool kQuantum, bool kTangent>
struct Physics {
  // read(array) gives one field's value.
  template <class Read>
  WK_INLINE static Sample sample(const SweepView &view, const Read &read) {
    Sample result{};
    result.e = read(view.value.e);
    if constexpr (kQuantum) result.beta = read(view.value.beta);
    if constexpr (kTangent) result.de = read(view.change.e);
    if constexpr (kQuantum && kTangent) result.dbeta = read(view.change.beta);
    return result;
  }

  WK_INLINE static Sample mix(const Sample &low, const Sample &high, Vec hat) {
    return {between(low.e, high.e, hat), between(low.beta, high.beta, hat),
            between(low.de, high.de, hat), between(low.dbeta, high.dbeta, hat)};
  }

  // cell(array) gives a field's value in the leg's cell.
  template <class Read>
  WK_INLINE static LegValue leg(const Sample &at, Vec omega, const SweepView &view,
                                const Read &cell) {
    if constexpr (!kQuantum) return {at.e, at.de};
    constexpr double kLog2E = 1.4426950408889634074;
    // Cells that are not blended have β = 0. The bounds keep their unused f_Bose finite.
    const Vec exponent = omega * at.beta * kLog2E;
    const Fraction excess =
        exp2_minus_one(exponent < 990 ? larger(exponent, splat(1e-100)) : splat(990));
    const Vec bose = omega * (excess.bottom / excess.top);
    const Vec blend = cell(view.value.blend);
    LegValue result{mul_add(blend, bose, (1 - blend) * at.e), at.de};
    if constexpr (kTangent) {
      const Vec dbose = -bose * (bose + omega) * at.dbeta;
      result.de = mul_add(cell(view.change.blend), bose - at.e, between(at.de, dbose, blend));
    }
    return result;
  }

  // G over the weight, or its change.
  WK_INLINE static Vec moved(const LegValue (&legs)[3], Vec r2, Vec r3, Vec omega) {
    const Bracket<Vec, kQuantum> bracket{r2, r3, omega, {legs[0].e, legs[1].e, legs[2].e}};
    const Vec changes[3] = {legs[0].de, legs[1].de, legs[2].de};
    return kTangent ? bracket.change(changes) : bracket.value();
  }
};

}  // namespace
}  // namespace wk
