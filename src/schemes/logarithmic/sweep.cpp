#include "schemes/logarithmic/sweep.hpp"

#include <numeric>

#include "schemes/logarithmic/plain_loop.hpp"

namespace wk {
namespace {

// In nanoseconds, roughly. A part must be worth a thread's start, and its own sums.
constexpr double kLeastPartCost = 20e3;
constexpr double kLeastCostPerNode = 5;

std::vector<double> item_costs(const TriadPlan &plan) {
  const bool wide = plan.form == TriadForm::kSixth;
  const bool plane = plan.canvas.axes() == 2;
  const int rim = plane ? plan.canvas.stencil() - 1 : 0;
  const int lanes = plan.kernels.lanes;
  const int width = plan.plain ? 1 : plane && !wide ? plan.kernels.row_width : lanes;
  const double each = (wide || plan.blended() ? 15.0 : 5.0);  // a vector
  std::vector<double> costs;
  for (const Patch &patch : plan.triads.patches) {
    const int vectors = (patch.width + (wide ? rim / 2 : 0) + width - 1) / width;
    costs.push_back(each * (2 + vectors * (patch.rows + rim)));
  }
  for (const Table &table : plan.triads.tables)
    costs.push_back(each * static_cast<double>(table.view().packs) * (plane ? 6 : 1));
  return costs;
}

}  // namespace

Sweep::Sweep(const TriadPlan &plan, int lanes, const Team &team)
    : plan_(plan), lanes_(lanes), team_(team) {
  const Canvas &canvas = plan.canvas;
  const bool plane = canvas.axes() == 2;
  const bool tabled = !plan.triads.tables.empty();
  const bool wide = plan.form == TriadForm::kSixth;
  legs_ = plane && (wide || (lanes > 1 && !tabled)) ? 1 : 3;
  rows_ = !plane && lanes == 1 ? canvas.stencil() : 1;
  // The legs' sums start in different cache sets.
  leg_stride_ = (rows_ * canvas.size() * lanes + 511) / 512 * 512 + 168;

  std::vector<double> done = item_costs(plan);
  std::partial_sum(done.begin(), done.end(), done.begin());
  const double total = done.empty() ? 0 : done.back();
  const int count = team.parts_for(
      total, kLeastPartCost + kLeastCostPerNode * static_cast<double>(canvas.size()));
  const Index spread = plane && tabled && wide && lanes == 1 ? kPack * canvas.size() : 0;
  for (int part = 1; part <= count; ++part) {
    const Index last =
        part == count
            ? plan.triads.items()
            : std::upper_bound(done.begin(), done.end(), total * part / count) - done.begin();
    parts_.push_back({parts_.empty() ? 0 : parts_.back().last, last,
                      Field(legs_ * leg_stride_ + (count > 1 ? Team::kGapBytes / 8 : 0), 0.0),
                      Field(spread, 0.0), Field(plan.scratch_size(lanes > 1)),
                      Field(canvas.nodes() * lanes)});
  }
}

double Sweep::estimate_bytes(const Canvas &canvas, const Team &team) {
  // The sums of three legs on one axis, or the spread ones and those of the Jacobian on two.
  const double arrays = canvas.stencil() == 6 ? 3 * 6 + kPack : 3 * 2 + kPack;
  const auto size = static_cast<double>(canvas.size());
  const double scratch = canvas.stencil() == 6 ? tile_scratch(kPack, false) : 0;
  return 4 * size + team.size() * (8 * (arrays * size + scratch) + 1.5 * Team::kGapBytes);
}

Index Sweep::bytes() const {
  Index total = 0;
  for (const Part &part : parts_)
    total += bytes_of(part.sums, part.spread, part.scratch, part.nodes);
  return total;
}

// Moves the part's sums to its nodes.
void Sweep::collect(Part &part) const {
  const Canvas &canvas = plan_.canvas;
  double *const sums = part.sums.data();
  for (Index at = 0; at * kPack < static_cast<Index>(part.spread.size()); ++at) {
    for (int i = 0; i < canvas.stencil(); ++i)
      sums[at + i] += std::exchange(part.spread[at * kPack + i], 0.0);
  }
  std::fill(part.nodes.begin(), part.nodes.end(), 0.0);
  // A single f's idle lanes reach into the padding.
  const Index length = lanes_ == 1 ? canvas.pitch() : canvas.width() * lanes_;
  for (Index y = 0; y < canvas.height(); ++y) {
    double *const row = sums + y * canvas.pitch() * lanes_;
    for (int other = 1; other < legs_ * rows_; ++other) {
      double *const from = row + other / rows_ * leg_stride_ + other % rows_ * canvas.pitch();
      for (Index i = 0; i < length; ++i) row[i] += std::exchange(from[i], 0.0);
    }
    with_lanes(lanes_, [&, nodes = part.nodes.data()](auto lanes) {
      canvas.for_row(y, [=](Index at, Index node) {
        for (Index i = 0; i < lanes; ++i) nodes[node * lanes + i] += sums[at * lanes + i];
      });
    });
    std::fill_n(row, length, 0.0);
  }
}

void Sweep::add(TriadMode mode, const SweepView &view, const double *factors, double *result) {
  team_.run(parts(), [&](int index) {
    Part &part = parts_[index];
    SweepView own = view;
    for (int l = 0; l < 3; ++l) own.sums[l] = part.sums.data() + l % legs_ * leg_stride_;
    own.spread = part.spread.data();
    own.scratch = part.scratch.data();
    own.factors = factors;
    if (plan_.plain) {
      plain_sweep(plan_, mode, part.first, part.last, own);
    } else {
      plan_.sweep(plan_.pick(mode, lanes_ > 1), part.first, part.last, own);
    }
    collect(part);
  });
  team_.ranges(plan_.canvas.nodes(), Team::kElementGrain, [&](Index first, Index last, int) {
    with_lanes(lanes_, [&](auto lanes) {
      std::array<double, lanes> own{};
      std::copy_n(factors, own.size(), own.begin());
      for (const Part &part : parts_) {
        const double *nodes = part.nodes.data();
        for (Index at = first * lanes; at < last * lanes; at += lanes) {
          for (Index i = 0; i < lanes; ++i) result[at + i] += own[i] * nodes[at + i];
        }
      }
    });
  });
}

}  // namespace wk
