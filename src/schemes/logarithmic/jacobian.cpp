// A single f's dD/de. Each part owns a range of columns, so the bits do not depend on the parts.
#include "schemes/logarithmic/plain_loop.hpp"
#include "schemes/logarithmic/sweep.hpp"

namespace wk {
namespace {

// The patches' share, a vector of columns at a time.
class PatchColumns {
 public:
  // `stencil` is the width that the kernel takes.
  PatchColumns(const TriadPlan &plan, const BandView &matrix, int stencil)
      : plan_(plan),
        rim_x_(stencil - 1),
        rim_y_(plan.canvas.axes() == 2 ? rim_x_ : 0),
        weight_x_(with_slack(plan.triads.weight_x)),
        omega_x_(with_slack(plan.triads.omega_x)) {
    const Index size = plan.canvas.size();
    std::vector<char> occurs(2 * size, 0);
    for (const Patch &patch : plan.triads.whole_patches()) add_legs(patch, matrix, &occurs[size]);
    std::vector<char> reached(occurs.size(), 0);
    for (Index step = 0; step < 2 * size; ++step) {
      for (int y = -rim_y_; occurs[step] != 0 && y <= rim_y_; ++y)
        std::fill_n(&reached[step + y * plan.canvas.pitch() - rim_x_], 2 * rim_x_ + 1, 1);
    }
    for (Index step = 0; step < 2 * size; ++step) {
      if (reached[step] != 0) steps_.push_back(static_cast<std::int32_t>(step - size));
    }
  }

  void add(const SweepKernels &kernels, const SweepView &view) const {
    if (legs_.empty()) return;
    const Canvas &canvas = plan_.canvas;
    const int lanes = plan_.kernels.lanes;
    const int unused = canvas.stencil() - 1 - rim_x_;  // the margins, if the stencil is narrowed
    const Index height = canvas.height() - (canvas.axes() == 2 ? unused : 0);
    const Index slack = (rim_y_ * view.pitch + 2 * kSlack) * lanes;
    Field sums(canvas.size() * lanes + 2 * slack, 0.0);
    RowView rows = plan_.triads.row_view();
    rows.weight_x = weight_x_.data() + kSlack;
    rows.omega_x = omega_x_.data() + kSlack;
    std::vector<PatchLeg> in_row;
    for (std::int32_t y = 0; y < height; ++y) {
      in_row.clear();
      std::copy_if(
          legs_.begin(), legs_.end(), std::back_inserter(in_row),
          [&](const PatchLeg &leg) { return y >= leg.y && y < leg.y + leg.patch.rows + rim_y_; });
      for (std::int32_t x = 0; x < canvas.width() - unused; x += lanes) {
        const Index point = y * view.pitch + x;
        const auto owned = [&](std::int32_t node) { return view.columns[node].rows > 0; };
        if (std::none_of(view.node_at + point, view.node_at + point + lanes, owned)) continue;
        const auto from = [&](Index row) {
          return std::lower_bound(steps_.data(), steps_.data() + steps_.size(), row - point);
        };
        kernels.columns(in_row.data(), in_row.data() + in_row.size(),
                        {x, y, sums.data() + slack, from(1 - lanes), from(height * view.pitch)},
                        rows, view);
      }
    }
  }

 private:
  static Triads::Factors with_slack(Triads::Factors factors) {
    factors.insert(factors.begin(), kSlack, 1.0);
    factors.insert(factors.end(), kSlack, 1.0);
    return factors;
  }

  // Keeps the pairs of legs that can reach the band, and marks the step between them.
  void add_legs(const Patch &patch, const BandView &matrix, char *occurs) {
    const Canvas &canvas = plan_.canvas;
    const std::int32_t *offset = plan_.triads.shapes[patch.shape].offset;
    const Index anchor = patch.y * canvas.pitch() + patch.x;
    for (int from = 0; from < 3; ++from) {
      const Index cell = anchor + offset[from];
      PatchLeg leg{patch, from, static_cast<std::int32_t>(cell % canvas.pitch()),
                   static_cast<std::int32_t>(cell / canvas.pitch()), 0};
      for (unsigned l = 0; l < 3; ++l) {
        const Index apart = std::abs(plan_.node_at()[anchor + offset[l]] - plan_.node_at()[cell]);
        // θ wraps, so the other way round may be the shorter for some anchors.
        const Index least = canvas.wraps() ? std::min(apart, matrix.size - apart) : apart;
        if (least > 2 * matrix.block + canvas.slow_stride()) continue;
        leg.targets |= 1U << l;
        occurs[offset[l] - offset[from]] = 1;
      }
      legs_.push_back(leg);
    }
  }

  const TriadPlan &plan_;
  int rim_x_, rim_y_;
  Triads::Factors weight_x_, omega_x_;
  std::vector<PatchLeg> legs_;
  std::vector<std::int32_t> steps_;
};

}  // namespace

void add_triad_jacobian(const TriadPlan &plan, SweepView view, double factor,
                        const BandView &matrix, const Team &team, int parts) {
  const Canvas &canvas = plan.canvas;
  const bool narrowed = plan.form == TriadForm::kSixth && matrix.block < matrix.size && !plan.plain;
  if (narrowed) {
    const Index margin = margin_of(canvas.stencil()) * (canvas.axes() == 2 ? view.pitch + 1 : 1);
    view.value.e += margin;
    view.node_at += margin;
  }
  const SweepKernels kernels = plan.kernels.pick(narrowed ? TriadForm::kLinear : plan.form,
                                                 TriadMode::kJacobian, canvas.axes(), false);
  const PatchColumns patches(plan, matrix, narrowed ? 2 : canvas.stencil());
  const std::vector<double> factors(kPack, factor);
  view.factors = factors.data();
  team.run(parts, [&](int part) {
    std::vector<MatrixColumn> columns(matrix.size, {nullptr, 0, 0});
    for (Index j = matrix.size * part / parts; j < matrix.size * (part + 1) / parts; ++j) {
      columns[j] = {matrix.column(j), static_cast<std::int32_t>(matrix.first_row(j)),
                    static_cast<std::int32_t>(matrix.end_row(j) - matrix.first_row(j))};
    }
    SweepView own = view;
    own.columns = columns.data();
    if (plan.plain) return plain_sweep(plan, TriadMode::kJacobian, 0, plan.triads.items(), own);
    patches.add(kernels, own);
    for (const Table &table : plan.triads.tables) kernels.table(table.view(), own);
  });
}

}  // namespace wk
