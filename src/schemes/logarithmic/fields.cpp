#include "schemes/logarithmic/fields.hpp"

namespace wk {

Fields::Fields(const TriadPlan &plan, Kind kind, int lanes, const Team &team)
    : plan_(plan),
      lanes_(lanes),
      team_(team),
      arrays_(plan.blended() ? arrays(kind) : 1),
      stride_((plan.canvas.size() + 2 * kSlack + kPack - 1) / kPack * kPack * lanes),
      numbers_(arrays_ * stride_, 0.0) {
  if (!plan.blended()) return;
  for (Index at = 0; at < plan.canvas.size(); ++at)
    std::fill_n(array(kOmega) + at * lanes, lanes, plan.omega[plan.node_at()[at]]);
  double *centres = array(kCentreOmega);
  for (const double omega : plan.centre_omega) centres = std::fill_n(centres, lanes, omega);
}

SweepView Fields::view() {
  SweepView view{};
  view.value = {array(kE), array(kBeta), array(kBlend),
                plan_.centre_omega.empty() ? nullptr : array(kCentre)};
  view.slopes.beta = array(kBetaSlope);
  for (int c = 0; c < 4; ++c) view.slopes.blend[c] = array(kBlendSlopes + c);
  view.pitch = plan_.canvas.pitch();
  view.c = plan_.c;
  view.nodes = static_cast<std::int32_t>(plan_.canvas.nodes());
  view.node_at = plan_.node_at();
  return view;
}

// Calls body(y, range of numbers) for each row.
template <class Body>
void Fields::for_rows(Index rows, const Body &body) const {
  const Canvas &canvas = plan_.canvas;
  const Index pitch = canvas.pitch() * lanes_;
  team_.split(rows, Team::kElementGrain / (plan_.blended() ? 2 : 1) / canvas.width(),
              [&](Index y, int) {
                body(y, CanvasRange{y * pitch, y * pitch + canvas.width() * lanes_, lanes_,
                                    canvas.axes() == 2 ? pitch : 0});
              });
}

void Fields::place(const double *values, Index y) {
  with_lanes(lanes_, [&, e = array(kE)](auto lanes) {
    plan_.canvas.for_row(y, [=](Index at, Index node) {
      for (Index lane = 0; lane < lanes; ++lane) e[at * lanes + lane] = values[node * lanes + lane];
    });
  });
}

void Fields::set(const double *e) {
  const SweepView own = view();
  const LogKernels &kernels = plan_.kernels;
  for_rows(plan_.canvas.height(), [&](Index y, const CanvasRange &range) {
    place(e, y);
    if (plan_.blended()) kernels.set_beta(range, array(kOmega), own);
  });
  if (!plan_.blended()) return;
  for_rows(plan_.canvas.cell_rows(), [&](Index, const CanvasRange &range) {
    kernels.set_blend(range, own);
    if (own.value.centre != nullptr) kernels.set_centres(range, array(kCentreOmega), own);
  });
}

void Fields::set_change(Fields &base, const double *change) {
  SweepView both = base.view();
  both.change = view().value;
  const CanvasFields own = both.change;
  const CanvasSlopes slopes = both.slopes;
  for_rows(plan_.canvas.height(), [&](Index y, const CanvasRange &range) {
    place(change, y);
    if (!plan_.blended()) return;
    for (Index at = range.first; at < range.end; ++at) own.beta[at] = slopes.beta[at] * own.e[at];
  });
  if (!plan_.blended()) return;
  for_rows(plan_.canvas.cell_rows(), [&](Index, const CanvasRange &range) {
    for (Index at = range.first, end = range.end, up = range.up; at < end; ++at) {
      own.blend[at] = slopes.blend[0][at] * own.e[at] + slopes.blend[1][at] * own.e[at + 1] +
                      slopes.blend[2][at] * own.e[at + up] +
                      slopes.blend[3][at] * own.e[at + up + 1];
    }
    if (own.centre != nullptr) plan_.kernels.set_centres(range, array(kCentreOmega), both);
  });
}

}  // namespace wk
