// Q[f] as a sum over the crossings of the exact resonance manifold with the grid's edges.
#include <cfloat>
#include <optional>

#include "schemes/conservative/crossings.hpp"
#include "schemes/conservative/thickness.hpp"
#include "schemes/uniform/lanes/sweep.hpp"

namespace wk {
namespace {

// The floor on f. The kernel multiplies three values of 1/f, which must not overflow.
constexpr double kFloor = 1e-80;

int field_count(const Problem &problem) { return problem.medium.c != 0 ? 2 : 1; }

struct CrossingTable {
  explicit CrossingTable(const Problem &problem)
      : footprint(Box(problem.grid, problem.grid.half() - 1)) {
    const CrossingFinder finder(problem.grid, problem.medium);
    // A sample of each block costs a rank no more than finding its own share.
    const Index stride = std::max<Index>(7, problem.ranks.size() | 1);
    const auto blocks = problem.ranks.share(finder.blocks(), [&](CrossingFinder::Block block) {
      return static_cast<double>(stride * finder.find(block, stride).crossings.size());
    });
    tiles.resize(blocks.size());
    problem.setup_team().share(static_cast<Index>(blocks.size()),
                               [&](Index i) { tiles[i] = finder.find(blocks[i]); });
    tiles.erase(std::remove_if(tiles.begin(), tiles.end(),
                               [](const CrossingTile &tile) { return tile.runs.empty(); }),
                tiles.end());

    for (const CrossingTile &tile : tiles) {
      costs.push_back(static_cast<double>(tile.runs.size() + tile.crossings.size()) * 3);
      const std::int32_t *node1 = tile.node1.data();
      for (const EdgeRun &run : tile.runs) {
        footprint.add(run.node_a);
        footprint.add(run.node_b);
        for (const std::int32_t *end = node1 + run.count; node1 != end; ++node1) {
          for (const Index node : {*node1, *node1 - run.node_a, *node1 - run.node_b})
            footprint.add(node);
        }
      }
    }
  }

  std::vector<CrossingTile> tiles;
  std::vector<double> costs;
  Footprint footprint;
};

class Conservative : public OneTerm {
 public:
  explicit Conservative(const Problem &problem)
      : Conservative(problem.grid, field_count(problem), *problem.kernels,
                     std::make_shared<CrossingTable>(problem), problem.team) {}

  Conservative(const Grid &grid, int fields, const LaneKernels &kernels,
               std::shared_ptr<const CrossingTable> table, const Team &team)
      : OneTerm(grid.size()),
        grid_(grid),
        team_(team),
        fields_(fields),
        kernels_(kernels),
        table_(std::move(table)),
        sweep_(grid, kernels, team, table_->footprint, fields, table_->costs) {}

  std::unique_ptr<Collision> fork(const Team &team) const override {
    return std::make_unique<Conservative>(grid_, fields_, kernels_, table_, team);
  }

  // Checks, with all ranks, what no single share can show.
  void verify(const Ranks &ranks) const {
    if (ranks.any(std::any_of(table_->tiles.begin(), table_->tiles.end(),
                              [](const CrossingTile &tile) { return tile.transversal; }))) {
      return;
    }
    fail(WK_ERR_MODEL,
         "scheme = conservative found no transversal resonances: omega(k2 + k3) - omega(k2) - "
         "omega(k3) never changes sign on this grid. A linear dispersion has only collinear "
         "resonances and a concave one has none; use a convex one (alpha > 1, or dispersion = "
         "bogoliubov) with enough points, or scheme = spectral");
  }

  void gain(const double *f, double *q) override {
    const double unit = run(f, LaneKernels::kCollision, q);
    // The floor stands in for an empty node, which has nothing to lose.
    team_.elementwise(grid_.size(), [&, empty = fields_ == 1 ? 0 : kFloor](Index i) {
      q[i] = (f[i] > empty ? q[i] : std::max(q[i], 0.0)) * unit * unit;
    });
  }

  void loss_rates(const double *f, double *rate) override {
    const double unit = run(f, LaneKernels::kLinewidth, rate);
    if (fields_ == 1) team_.elementwise(grid_.size(), [&](Index i) { rate[i] *= unit; });
  }

  Usage usage() const override {
    Usage usage{bytes_of(table_->tiles), sweep_.bytes(), 0};
    for (const CrossingTile &tile : table_->tiles) {
      usage.table_bytes += bytes_of(tile.runs, tile.node1, tile.crossings);
      usage.triads += tile.ordered_count;
    }
    usage.triads /= 2;
    return usage;
  }

 private:
  // For C = 0, Q is quadratic, so f is measured in a power of two near its maximum and the floor
  // does not depend on its units. Returns that unit, or 0 if f is empty.
  double run(const double *f, LaneKernels::Output output, double *result) {
    std::vector<double> peaks(team_.size(), 0.0);
    const auto active_reach = [reach = grid_.half() - 1](Index y, Index z) {
      return last_x_in_ball(reach * reach, y, z);
    };
    const Index points = grid_.points();
    team_.split(grid_.rows(), Team::kElementGrain / points, [&](Index row, int part) {
      const Point j = grid_.point(row * points);
      const double *middle = f + row * points + grid_.half();
      const Index nearest = j.y == 0 && j.z == 0 ? 1 : 0;
      double peak = 0;
      for (Index x = active_reach(j.y, j.z); x >= nearest; --x) {
        peak = std::max(peak, std::max(middle[x], middle[-x]));
      }
      if (peak > peaks[part]) peaks[part] = peak;
    });
    const double peak = *std::max_element(peaks.begin(), peaks.end());
    const double unit = fields_ == 1 && peak > 0 ? std::exp2(std::logb(peak)) : 1;

    double *nu = sweep_.field(0);
    double *mu = sweep_.field(fields_ - 1);
    sweep_.load(Team::kElementGrain / 8, active_reach, [&](Index index, Index at, Index count) {
      const double floor = std::max(kFloor * unit, DBL_MIN);
      for (Index i = 0; i < count; ++i) nu[at + i] = unit / std::max(f[index + i], floor);
      if (fields_ == 1) return;
      for (Index i = at; i < at + count; ++i) {
        mu[i] = nu[i] < 1 ? std::log1p(nu[i]) * M_LOG2E : std::log2(1 + nu[i]);
      }
    });
    const auto kernel = kernels_.crossings[fields_ - 1][output];
    sweep_.run([&](Index first, Index last, double *nodes) {
      for (Index i = first; i < last; ++i) {
        const CrossingTile &tile = table_->tiles[i];
        kernel({tile.runs.data(), tile.runs.data() + tile.runs.size()}, tile.node1.data(),
               tile.crossings.data(), nodes);
      }
    });
    sweep_.fold(result);
    return peak > (fields_ == 1 ? 0 : kFloor) ? unit : 0;
  }

  Grid grid_;
  Team team_;
  int fields_;
  const LaneKernels &kernels_;
  std::shared_ptr<const CrossingTable> table_;
  LaneSweep sweep_;
};

// Counts the entries on a coarse grid. Their number grows as N^(2d-1).
double estimate_bytes(const Problem &problem) {
  const Grid &grid = problem.grid;
  const Grid coarse(grid.dim(), std::min<Index>(grid.points(), grid.dim() == 3 ? 20 : 48),
                    grid.radius());
  const CrossingFinder finder(coarse, problem.medium);
  double entries = 0;
  for (const auto block : finder.blocks()) {
    entries += static_cast<double>(finder.find(block).crossings.size());
  }
  entries *= std::pow(static_cast<double>(grid.half() - 1) / static_cast<double>(coarse.half() - 1),
                      2 * grid.dim() - 1) /
             static_cast<double>(problem.ranks.size());
  const double bytes = 1.2 * entries * (sizeof(Crossing) + sizeof(std::int32_t)) +
                       grid.volume(grid.points()) * grid.dim() * sizeof(EdgeRun);
  return bytes + LaneSweep::estimate_bytes(problem, grid.half() - 1, field_count(problem));
}

}  // namespace

Discretisation conservative_scheme(const Context &context) {
  std::optional<Problem> made;
  context.ranks.together([&] {
    const Problem &problem = made.emplace(context);
    problem.budget.require(problem.other_bytes() + estimate_bytes(problem),
                           "scheme = conservative" + problem.size_text(),
                           "lower points, or spread the tables over more MPI ranks");
  });
  const Problem &problem = made.value();
  const auto active = [grid = problem.grid](Point j) { return CrossingFinder::active(grid, j); };
  std::unique_ptr<Conservative> collision;
  Discretisation parts;
  context.ranks.together([&] {
    collision = std::make_unique<Conservative>(problem);
    parts.model.nodes = make_uniform_nodes(problem, active, [&](Point j) { return !active(j); });
    parts.model.doubts = thickness_doubts(problem);
  });
  collision->verify(context.ranks);
  parts.collision = std::move(collision);
  Model &model = parts.model;
  model.method = "conservative";
  model.simd = problem.simd;
  model.control.keep_positive = true;
  model.couplings = {{"strength", problem.medium.kernel.strength}};
  model.invariants = {Invariant::energy(*model.nodes)};
  for (int axis = 0; axis < problem.grid.dim(); ++axis)
    model.invariants.push_back(Invariant::momentum(*model.nodes, axis));
  return parts;
}

}  // namespace wk
