#include "schemes/logarithmic/triad_plan.hpp"

namespace wk {
namespace {

// Empty unless every leg 3 lies at a centre, give or take the round-off of finding its place.
std::vector<double> centres_of(const Triads &triads, const Canvas &canvas) {
  std::vector<double> omega(canvas.width(), 0.0);
  bool centred = true;
  triads.for_each(0, triads.items(), [&](const Triad &triad) {
    const double own = triad.r3 * triad.omega;
    double &shared = omega[triad.cell[2]];
    if (shared == 0) shared = own;
    centred &= std::abs(triad.hat_x[2] - 0.5) < 1e-10 && std::abs(own - shared) < 1e-13 * own;
  });
  return centred ? omega : std::vector<double>();
}

}  // namespace

TriadPlan::TriadPlan(const Canvas &on, Triads all, const Field &at_nodes, double constant,
                     const LogKernels *tuned)
    : canvas(on),
      triads(std::move(all)),
      omega(at_nodes),
      c(constant),
      form(canvas.stencil() == 6 ? TriadForm::kSixth
           : c != 0              ? TriadForm::kBlended
                                 : TriadForm::kLinear),
      plain(tuned == nullptr),
      kernels(plain ? kBaselineLogKernels : *tuned),
      nodes(canvas.size() + 2 * kSlack, 0) {
  for (Index y = 0; y < canvas.height(); ++y) {
    canvas.for_row(
        y, [&](Index at, Index node) { nodes[kSlack + at] = static_cast<std::int32_t>(node); });
  }
  // A wide stencil spends much of a small patch on its rim.
  if (form == TriadForm::kSixth) triads.patches = triads.whole_patches();
  if (blended() && canvas.axes() == 1 && !plain) centre_omega = centres_of(triads, canvas);
}

Index TriadPlan::scratch_size(bool cells) const {
  const bool tiled = form == TriadForm::kSixth && canvas.axes() == 2 && !triads.patches.empty();
  return tiled ? tile_scratch(kernels.lanes, cells) : 0;
}

void TriadPlan::sweep(const SweepKernels &with, Index first, Index last,
                      const SweepView &view) const {
  const auto in_rows = static_cast<Index>(triads.patches.size());
  const Patch *patches = triads.patches.data();
  with.rows(patches + std::min(first, in_rows), patches + std::min(last, in_rows),
            triads.row_view(), view);
  for (Index item = std::max(first, in_rows); item < last; ++item)
    with.table(triads.tables[item - in_rows].view(), view);
}

}  // namespace wk
