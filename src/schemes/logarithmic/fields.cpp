#include "schemes/logarithmic/fields.hpp"

namespace wk {
namespace {

constexpr double kSmooth = 4;
constexpr double kRough = 40;
constexpr double kEmpty = 1e-150;  // dβ/df overflows not far below this f

}  // namespace

Fields::Fields(const Canvas &canvas, bool quantum, const Team &team)
    : canvas_(canvas),
      blended_(quantum && canvas.stencil() == 2),
      team_(team),
      e_(canvas.size(), 0.0),
      beta_(blended_ ? canvas.size() : 0, 0.0),
      beta_slope_(beta_),
      blend_(beta_) {}

template <class Body>
void Fields::for_rows(Index rows, const Body &body) const {
  team_.split(rows, Team::kElementGrain / (blended_ ? 8 : 1) / canvas_.width(),
              [&](Index y, int) { body(y); });
}

void Fields::set(const double *e, const Field &omega) {
  for_rows(canvas_.height(), [&](Index y) {
    canvas_.for_row(y, [&](Index at, Index node) { e_[at] = e[node]; });
    if (!blended_) return;
    canvas_.for_row(y, [&](Index at, Index node) {
      const double f = e[node] / omega[node];
      beta_[at] = f > kEmpty ? std::log1p(1 / f) / omega[node] : 0;
      beta_slope_[at] = f > kEmpty ? -1 / (e[node] * (e[node] + omega[node])) : 0;
    });
  });
  if (!blended_) return;
  for_rows(canvas_.height() - 1, [&](Index y) {
    for (Index at = y * canvas_.pitch(), end = at + canvas_.width() - 1; at < end; ++at)
      blend_[at] = blend_of(at).value;
  });
}

void Fields::set_change(const Fields &base, const double *change) {
  for_rows(canvas_.height(), [&](Index y) {
    canvas_.for_row(y, [&](Index at, Index node) { e_[at] = change[node]; });
    if (blended_)
      canvas_.for_row(
          y, [&](Index at, Index node) { beta_[at] = base.beta_slope_[at] * change[node]; });
  });
  if (!blended_) return;
  for_rows(canvas_.height() - 1, [&](Index y) {
    for (Index at = y * canvas_.pitch(), end = at + canvas_.width() - 1; at < end; ++at) {
      blend_[at] = 0;
      if (base.blend_[at] == 0 || base.blend_[at] == 1) continue;
      const Blend blend = base.blend_of(at);
      for (int c = 0; c < 4; ++c) blend_[at] += blend.slopes[c] * e_[corners(at)[c]];
    }
  });
}

Fields::Blend Fields::blend_of(Index cell) const {
  const auto at = corners(cell);
  int least = 0;
  int most = 0;
  for (int c = 0; c < 4; ++c) {
    if (beta_[at[c]] == 0) return {};
    if (e_[at[c]] < e_[at[least]]) least = c;
    if (e_[at[c]] > e_[at[most]]) most = c;
  }
  const double low = e_[at[least]];
  const double high = e_[at[most]];
  if (high <= kSmooth * low || high >= kRough * low) return {high <= kSmooth * low ? 1.0 : 0.0, {}};
  const double span = std::log(kRough / kSmooth);
  const double z = std::log(kRough * low / high) / span;
  Blend blend{z * z * (3 - 2 * z), {}};
  blend.slopes[least] = 6 * z * (1 - z) / (span * low);
  blend.slopes[most] = -6 * z * (1 - z) / (span * high);
  return blend;
}

Fields::Sample Fields::sample(const Triad &triad, int leg) const {
  const int width = canvas_.stencil();
  const auto weights = [=](double t) {
    std::array<double, 6> result{};
    width == 2 ? Stencil<2>::weights(t, result.data()) : Stencil<6>::weights(t, result.data());
    return result;
  };
  const auto along_x = weights(triad.hat_x[leg]);
  const auto along_y = canvas_.line() ? std::array<double, 6>{1} : weights(triad.hat_y[leg]);
  Sample result;
  result.e = 0;
  result.count = 0;
  for (int y = 0; y < (canvas_.line() ? 1 : width); ++y) {
    for (int x = 0; x < width; ++x) {
      const int point = result.count++;
      result.at[point] = triad.cell[leg] + y * canvas_.pitch() + x;
      result.hats[point] = result.slopes[point] = along_x[x] * along_y[y];
      result.e += result.hats[point] * e_[result.at[point]];
    }
  }
  if (blended_ && blend_[triad.cell[leg]] > 0) {
    blend_in(result, triad.cell[leg],
             triad.omega * (leg == 0   ? 1
                            : leg == 1 ? 1 - triad.r3
                                       : triad.r3));
  }
  return result;
}

void Fields::blend_in(Sample &sample, Index cell, double omega) const {
  const auto at = corners(cell);
  double beta = 0;
  for (int c = 0; c < sample.count; ++c) beta += sample.hats[c] * beta_[at[c]];
  const double bose = omega / std::expm1(omega * beta);
  const Blend blend = blend_[cell] == 1 ? Blend{1, {}} : blend_of(cell);
  for (int c = 0; c < sample.count; ++c) {
    const double bose_slope = -bose * (bose + omega) * beta_slope_[at[c]];
    sample.slopes[c] =
        sample.hats[c] * (1 + blend.value * (bose_slope - 1)) + blend.slopes[c] * (bose - sample.e);
  }
  sample.e = blend.value * bose + (1 - blend.value) * sample.e;
}

}  // namespace wk
