#include "schemes/logarithmic/sweep.hpp"

#include <numeric>

#include "schemes/logarithmic/kernels/bracket.hpp"

namespace wk {
namespace {

// In nanoseconds, roughly. A part must be worth a thread's start, and its own sums.
constexpr double kLeastPartCost = 20e3;
constexpr double kLeastCostPerNode = 5;

using Samples = std::array<Fields::Sample, 3>;
using Amounts = std::array<double, 3>;

std::vector<double> item_costs(const Triads &triads, const LogKernels *kernels) {
  const int width = kernels != nullptr ? kernels->row_width : 1;
  std::vector<double> costs;
  for (const Patch &patch : triads.patches) {
    const int vectors = (patch.width + width - 1) / width;
    costs.push_back(8 + 5.0 * vectors * (patch.rows + 1));
  }
  for (const Table &table : triads.tables) {
    costs.push_back(static_cast<double>(table.view().packs) * (table.axes() == 1 ? 6 : 30));
  }
  return costs;
}

}  // namespace

Sweep::Sweep(const Canvas &canvas, const Triads &triads, bool quantum, const LogKernels *kernels,
             const Team &team)
    : canvas_(canvas),
      triads_(triads),
      c_(quantum ? 1 : 0),
      kernels_(kernels),
      team_(team),
      node_at_(canvas.size(), 0) {
  for (Index y = 0; y < canvas.height(); ++y) {
    canvas.for_row(y,
                   [&](Index at, Index node) { node_at_[at] = static_cast<std::int32_t>(node); });
  }
  std::vector<double> done = item_costs(triads_, kernels);
  std::partial_sum(done.begin(), done.end(), done.begin());
  const double total = done.empty() ? 0 : done.back();
  const int count =
      team.parts_for(total * (quantum ? 3 : 1),
                     kLeastPartCost + kLeastCostPerNode * static_cast<double>(canvas.size()));
  const Index nodes = *std::max_element(node_at_.begin(), node_at_.end()) + 1;
  for (int part = 1; part <= count; ++part) {
    const Index last =
        part == count
            ? triads_.items()
            : std::upper_bound(done.begin(), done.end(), total * part / count) - done.begin();
    parts_.push_back({parts_.empty() ? 0 : parts_.back().last, last,
                      Field(3 * sums_pitch() + Team::kGapBytes / 8, 0.0), Field(nodes)});
  }
}

// The three legs' sums start in different cache sets.
Index Sweep::sums_pitch() const { return (canvas_.size() + 511) / 512 * 512 + 168; }

double Sweep::estimate_bytes(const Canvas &canvas, const Team &team) {
  const auto size = static_cast<double>(canvas.size());
  return 4 * size + team.size() * (32 * (size + 700) + Team::kGapBytes);
}

Index Sweep::bytes() const {
  Index total = bytes_of(node_at_);
  for (const Part &part : parts_) total += bytes_of(part.sums, part.nodes);
  return total;
}

// work(part, sums of each leg) adds that part's triads.
template <class Work>
void Sweep::run(double factor, double *result, const Work &work) {
  team_.run(static_cast<int>(parts_.size()), [&](int index) {
    Part &part = parts_[index];
    double *const one = part.sums.data();
    double *const two = one + sums_pitch();
    double *const three = two + sums_pitch();
    work(part, std::array{one, two, three});
    std::fill(part.nodes.begin(), part.nodes.end(), 0.0);
    double *nodes = part.nodes.data();
    for (Index y = 0; y < canvas_.height(); ++y) {
      canvas_.for_row(
          y, [=](Index at, Index node) { nodes[node] += (one[at] + two[at]) + three[at]; });
      for (double *sums : {one, two, three})
        std::fill_n(sums + y * canvas_.pitch(), canvas_.pitch(), 0.0);
    }
  });
  team_.ranges(static_cast<Index>(parts_[0].nodes.size()), Team::kElementGrain,
               [&](Index first, Index last, int) {
                 for (const Part &part : parts_) {
                   for (Index i = first; i < last; ++i) result[i] += factor * part.nodes[i];
                 }
               });
}

// amounts(triad, bracket, samples) says what goes to each leg, over its share and the weight.
template <class Function>
void Sweep::run_plain(const Fields &fields, double factor, double *result,
                      const Function &amounts) {
  run(factor, result, [&](const Part &part, const std::array<double *, 3> &sums) {
    triads_.for_each(part.first, part.last, [&](const Triad &triad) {
      const Samples legs{fields.sample(triad, 0), fields.sample(triad, 1), fields.sample(triad, 2)};
      const Bracket<double> bracket{
          1 - triad.r3, triad.r3, c_ * triad.omega, {legs[0].e, legs[1].e, legs[2].e}};
      const Amounts each = amounts(triad, bracket, legs);
      for (int l = 0; l < 3; ++l) {
        const double amount = triad.weight * bracket.share(l) * each[l];
        for (int c = 0; c < legs[l].count; ++c) sums[l][legs[l].at[c]] += amount * legs[l].hats[c];
      }
    });
  });
}

void Sweep::run_kernels(SweepView view, bool tangent, double factor, double *result) {
  const int c = c_ != 0 ? 1 : 0;
  const int mode = tangent ? 1 : 0;
  view.pitch = canvas_.pitch();
  run(factor, result, [&](const Part &part, const std::array<double *, 3> &sums) {
    SweepView own = view;
    std::copy(sums.begin(), sums.end(), own.sums);
    const auto in_rows = static_cast<Index>(triads_.patches.size());
    const Patch *patches = triads_.patches.data();
    kernels_->rows[c][mode](patches + std::min(part.first, in_rows),
                            patches + std::min(part.last, in_rows), triads_.row_view(), own);
    for (Index item = std::max(part.first, in_rows); item < part.last; ++item) {
      const Table &table = triads_.tables[item - in_rows];
      kernels_->tables[table.axes() - 1][c][mode](table.view(), own);
    }
  });
}

void Sweep::add_gain(const Fields &fields, double factor, double *result) {
  if (kernels_ != nullptr) return run_kernels({fields.view(), {}, {}, 0}, false, factor, result);
  run_plain(fields, factor, result, [](const Triad &, const auto &bracket, const Samples &) {
    return Amounts{bracket.value(), bracket.value(), bracket.value()};
  });
}

void Sweep::add_tangent(const Fields &fields, const Fields &change, double factor, double *result) {
  if (kernels_ != nullptr)
    return run_kernels({fields.view(), change.view(), {}, 0}, true, factor, result);
  run_plain(fields, factor, result, [&](const Triad &, const auto &bracket, const Samples &legs) {
    Amounts de{};
    for (int l = 0; l < 3; ++l) {
      for (int c = 0; c < legs[l].count; ++c)
        de[l] += legs[l].slopes[c] * change.view().e[legs[l].at[c]];
    }
    const double moved = bracket.change(de.data());
    return Amounts{moved, moved, moved};
  });
}

void Sweep::add_loss_rates(const Fields &fields, double factor, double *result) {
  run_plain(fields, factor, result, [](const Triad &triad, const auto &bracket, const Samples &) {
    return Amounts{bracket.loss(0, triad.omega), bracket.loss(1, triad.omega),
                   bracket.loss(2, triad.omega)};
  });
}

}  // namespace wk
