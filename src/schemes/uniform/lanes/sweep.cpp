#include "schemes/uniform/lanes/sweep.hpp"

#include <numeric>

#include "schemes/uniform/symmetry.hpp"

namespace wk {
namespace {

// In nanoseconds. A part must be worth a thread's start, and several times its own packing.
constexpr double kLeastPartCost = 10e3;
constexpr double kLeastCostPerNode = 10;

constexpr Index kRowsAhead = 6;
constexpr Index kGap = Team::kGapBytes / sizeof(double);

// For each row of the box, the largest |x| that an image of the spans can have, or -1.
std::vector<Index> reach_by_row(const Box &box, const std::vector<Span> &spans) {
  Index norm2 = 0;
  for (const Span &span : spans) {
    const Index x = std::max(-span.x, span.x + span.length - 1);
    norm2 = std::max(norm2, Point{x, span.y, span.z}.norm2());
  }
  std::vector<Index> reach(box.rows());
  for (Index row = 0; row < box.rows(); ++row) {
    const Point j = box.row_start(row);
    reach[row] = std::min(box.reach(), last_x_in_ball(norm2, j.y, j.z));
  }
  return reach;
}

}  // namespace

double LaneSweep::estimate_bytes(const Problem &problem, Index reach, int fields) {
  const double nodes = problem.grid.volume(2 * reach + 1);
  const double part = 8.0 * ((fields + 1) * problem.kernels->lanes + 1);
  return nodes * (8 * fields + 6 + part * problem.team.size()) +
         2.0 * Team::kGapBytes * problem.team.size();
}

LaneSweep::LaneSweep(const Grid &grid, const LaneKernels &kernels, const Team &team,
                     const Footprint &footprint, int fields, const std::vector<double> &tile_costs)
    : grid_(grid),
      team_(team),
      box_(footprint.box()),
      kernels_(kernels),
      spans_(footprint.spans()),
      row_reach_(reach_by_row(box_, spans_)),
      fields_(fields, Field(box_.size(), 0.0)) {
  const auto group = Symmetry(grid_.dim()).elements();
  passes_.resize(group.size() / kernels_.lanes);
  for (size_t g = 0; g < group.size(); ++g) {
    for (int axis = 0; axis < 3; ++axis) {
      passes_[g / kernels_.lanes].lane[g % kernels_.lanes][axis] = box_.number(group[g][axis]);
    }
  }
  cut(tile_costs);

  const Index node_size = Index{fields + 1} * kernels_.lanes;
  const Index first = spans_.empty() ? 0 : std::min(0, spans_.front().node);
  const Index end = spans_.empty() ? 0 : std::max(0, spans_.back().node + spans_.back().length);
  origin_ = -first * node_size;
  for (Part &part : parts_) {
    part.nodes.resize((end - first) * node_size + kGap);
    part.sums.resize(box_.size() + kGap);
  }
}

void LaneSweep::cut(const std::vector<double> &tile_costs) {
  const auto passes = static_cast<Index>(passes_.size());
  const double total =
      std::accumulate(tile_costs.begin(), tile_costs.end(), 0.0) * static_cast<double>(passes);
  double nodes = 0;
  for (const Span &span : spans_) nodes += span.length;
  const int count = team_.parts_for(total, kLeastPartCost + kLeastCostPerNode * nodes);
  parts_.resize(count);
  double done = 0;
  for (Index pass = 0; pass < passes; ++pass) {
    for (Index tile = 0; tile < static_cast<Index>(tile_costs.size()); ++tile) {
      const auto owner = static_cast<int>((done + tile_costs[tile] / 2) / total * count);
      auto &stretches = parts_[std::min(owner, count - 1)].stretches;
      if (stretches.empty() || stretches.back().pass != pass)
        stretches.push_back({pass, tile, tile});
      ++stretches.back().last;
      done += tile_costs[tile];
    }
  }
}

// Another core wrote most of these lines. Asked for together, their round trips overlap.
[[gnu::always_inline]] inline void LaneSweep::prefetch(const Field &array, Index row) const {
  const double *middle = array.data() + row * box_.side() + box_.reach();
  for (Index x = -row_reach_[row]; x < row_reach_[row] + 8; x += 8) __builtin_prefetch(middle + x);
}

void LaneSweep::run(const TileKernel &kernel) {
  const size_t variant = fields_.size() - 1;
  const Range<Span> spans{spans_.data(), spans_.data() + spans_.size()};
  const double *const fields[] = {fields_.front().data() + box_.centre(),
                                  fields_.back().data() + box_.centre()};
  team_.run(static_cast<int>(parts_.size()), [&](int index) {
    Part &part = parts_[index];
    double *nodes = part.nodes.data() + origin_;
    for (const Field &field : fields_) {
      for (Index row = 0; row < box_.rows(); ++row) prefetch(field, row);
    }
    for (Index row = 0; row < box_.rows(); ++row) {
      double *middle = part.sums.data() + row * box_.side() + box_.reach();
      std::fill_n(middle - row_reach_[row], 2 * row_reach_[row] + 1, 0.0);
    }
    for (const Stretch &stretch : part.stretches) {
      kernels_.pack[variant](spans, passes_[stretch.pass], fields, nodes);
      kernel(stretch.first, stretch.last, nodes);
      kernels_.unpack[variant](spans, passes_[stretch.pass], nodes,
                               part.sums.data() + box_.centre());
    }
  });
}

void LaneSweep::fold(double *result) const {
  const Index reach = box_.reach();
  const Index points = grid_.points();
  const Index y_reach = grid_.along_y(reach);
  const auto first_image = [&](Index i, Index bound) { return modulo(i + bound, points) - bound; };
  team_.split(grid_.rows(), Team::kElementGrain / points, [&](Index row, int) {
    double *out = result + row * points;
    std::fill_n(out, points, 0.0);
    const Point j = grid_.point(row * points);
    for (Index z = first_image(j.z, reach); z <= reach; z += points) {
      for (Index y = first_image(j.y, y_reach); y <= y_reach; y += points) {
        const Index x_reach = row_reach_[box_.row(y, z)];
        for (const Part &part : parts_) {
          prefetch(part.sums, std::min(box_.row(y, z) + kRowsAhead, box_.rows() - 1));
          for (Index shift = j.x - points; shift <= x_reach; shift += points) {
            const double *sums = part.sums.data();
            const Index start = box_.centre() + box_.number({shift, y, z});
            const Index end = std::min(points, x_reach - shift + 1);
            for (Index x = std::max<Index>(0, -x_reach - shift); x < end; ++x)
              out[x] += sums[start + x];
          }
        }
      }
    }
  });
}

Index LaneSweep::bytes() const {
  Index total = bytes_of(spans_, row_reach_);
  for (const Field &field : fields_) total += bytes_of(field);
  for (const Part &part : parts_) total += bytes_of(part.nodes, part.sums);
  return total;
}

}  // namespace wk
