// Algorithm 2 without its large transforms. For each pair, with g = h^d W B:
// Q[j2 + j3] += g, Q[j2] -= g, Q[j3] -= g.
//
// The table holds one weight per class of pairs. j2 lies in the symmetry wedge, so its z is its
// max-norm, and j3 is the leg with the smaller max-norm. A tile is one plane of j2 against one
// plane of j3, which keeps all three legs in cache.
#include "schemes/spectral/routes.hpp"
#include "schemes/spectral/weight.hpp"
#include "schemes/uniform/lanes/sweep.hpp"
#include "schemes/uniform/symmetry.hpp"

namespace wk {
namespace {

// Where the legs reach j = N, which is not on the grid, a second field says so.
int field_count(const SpectralProblem &problem) {
  return problem.mask.leg_reach() == problem.grid.half() ? 2 : 1;
}

class PairTable {
 public:
  struct Tile {
    Index z2, z3, first_run, first_weight;
  };

  explicit PairTable(const SpectralProblem &problem)
      : footprint(Box(problem.grid, problem.mask.sum_reach())),
        grid_(problem.grid),
        mask_(problem.mask),
        symmetry_(grid_.dim()) {
    lay_out(problem.ranks);
    const SpectralWeight weight(problem);
    std::atomic<Index> halves{0};
    problem.setup_team().share(static_cast<Index>(costs.size()),
                               [&](Index tile) { halves += fill(tiles[tile], weight); });
    triads = halves / 2;
  }

  std::vector<Tile> tiles;  // and one more, to mark the end
  std::vector<double> costs;
  std::vector<PairRun> runs;
  Field weights;
  Footprint footprint;
  Index triads;

 private:
  // The largest x3 that pairs with j2 in the row (y3, z3), or -1.
  Index last_x3(Point j2, Index y3, Index z3) const {
    if (mask_.kind() != Mask::kPreBall) return j2.z;
    const Index room = mask_.leg_reach() * mask_.leg_reach() - j2.norm2();
    return std::min(j2.z, last_x_in_ball(room, y3, z3));
  }

  // Calls visit(first j2, first j3, width, length) for each run of a tile.
  template <class Visit>
  void for_each_run(Index z2, Index z3, const Visit &visit) const {
    const Index y_reach = grid_.along_y(z2);
    for (Index y2 = 0; y2 <= y_reach; ++y2) {
      // Where j2 lies on the mirror y = z, the j3 beyond that mirror are images of the others.
      const Index last_y3 = grid_.dim() == 3 && y2 == z2 ? z3 : y_reach;
      for (Index y3 = -y_reach; y3 <= last_y3; ++y3) {
        Index count = symmetry_.last_x(y2, z2) + 1;
        while (count > 0 && last_x3({count - 1, y2, z2}, y3, z3) < 0) --count;
        for (Index x2 = 0; x2 < count;) {
          const Index left = count - x2;
          const Index width = left == kWidestRun + 1 ? 2 : std::min<Index>(left, kWidestRun);
          const Index reach = last_x3({x2, y2, z2}, y3, z3);
          visit(Point{x2, y2, z2}, Point{-reach, y3, z3}, width, 2 * reach + 1);
          x2 += width;
        }
      }
    }
  }

  // In nanoseconds per pass, roughly.
  double cost(const Tile &tile) const {
    double total = 0;
    for_each_run(tile.z2, tile.z3, [&](Point, Point, Index width, Index length) {
      total += 6 + static_cast<double>(width * length);
    });
    return total;
  }

  void lay_out(const Ranks &ranks) {
    for (Index z2 = 0; z2 <= mask_.leg_reach(); ++z2) {
      for (Index z3 = -z2; z3 <= z2; ++z3) {
        if (last_x3({0, 0, z2}, 0, z3) >= 0) tiles.push_back({z2, z3, 0, 0});
      }
    }
    tiles = ranks.share(tiles, [&](const Tile &tile) { return cost(tile); });

    const Box &box = footprint.box();
    Index weight_count = 0;
    for (Tile &tile : tiles) {
      tile.first_run = static_cast<Index>(runs.size());
      tile.first_weight = weight_count;
      costs.push_back(cost(tile));
      for_each_run(tile.z2, tile.z3, [&](Point j2, Point j3, Index width, Index length) {
        runs.push_back({narrow(box.number(j2)), narrow(box.number(j3)),
                        static_cast<std::int16_t>(length), static_cast<std::int16_t>(width)});
        footprint.add(box.number(j2), width);
        footprint.add(box.number(j3), length);
        footprint.add(box.number(j2 + j3), length + width - 1);
        weight_count += width * length;
      });
    }
    tiles.push_back({0, 0, static_cast<Index>(runs.size()), weight_count});
    runs.shrink_to_fit();
    weights.resize(weight_count);
  }

  // How many ordered pairs one lane of this entry stands for.
  double share(Point j2, Point j3) const {
    const unsigned walls = symmetry_.walls_through(j2);
    const double mirrored = (walls & Symmetry::kHighDiagonal) != 0 && j3.y < j3.z ? 2 : 1;
    const double orders = j3.max_norm() < j2.z ? 2 : 1;
    return mirrored * orders / Symmetry::multiplicity(walls);
  }

  // Returns the number of ordered pairs that the tile stands for.
  Index fill(const Tile &tile, const SpectralWeight &weight) {
    double *next = weights.data() + tile.first_weight;
    Index pairs = 0;
    for_each_run(tile.z2, tile.z3, [&](Point first, Point j3, Index width, Index length) {
      for (Index i = 0; i < length; ++i, ++j3.x) {
        for (Point j2 = first; j2.x < first.x + width; ++j2.x) {
          const double part = mask_.counts(j2, j3) ? share(j2, j3) : 0;
          *next++ = part > 0 ? part * weight(j2, j3) : 0;
          pairs += static_cast<Index>(part * symmetry_.order() + 0.25);
        }
      }
    });
    return pairs;
  }

  Grid grid_;
  Mask mask_;
  Symmetry symmetry_;
};

class PairSum : public OneTerm {
 public:
  explicit PairSum(const SpectralProblem &problem)
      : PairSum(problem.grid, problem.mask, problem.medium.c, field_count(problem),
                *problem.kernels, std::make_shared<PairTable>(problem), problem.team) {}

  PairSum(const Grid &grid, const Mask &mask, double c, int fields, const LaneKernels &kernels,
          std::shared_ptr<const PairTable> table, const Team &team)
      : OneTerm(grid.size()),
        grid_(grid),
        mask_(mask),
        c_(c),
        fields_(fields),
        kernels_(kernels),
        table_(std::move(table)),
        sweep_(grid, kernels, team, table_->footprint, fields, table_->costs) {
    if (fields_ == 1) return;
    table_->footprint.box().for_each([&](Index at, Point j) {
      sweep_.field(1)[at] = std::max({j.x, j.y, j.z}) < grid_.half() ? 1 : 0;
    });
  }

  std::unique_ptr<Collision> fork(const Team &team) const override {
    return std::make_unique<PairSum>(grid_, mask_, c_, fields_, kernels_, table_, team);
  }

  void gain(const double *f, double *q) override {
    run(f, LaneKernels::kCollision);
    sweep_.fold(q);
  }

  void loss_rates(const double *f, double *rate) override {
    run(f, LaneKernels::kLinewidth);
    sweep_.keep_sums([&](Point j) { return mask_.contains(j); });
    sweep_.fold(rate);
  }

  Usage usage() const override {
    return {bytes_of(table_->tiles, table_->runs, table_->weights), sweep_.bytes(), table_->triads};
  }

 private:
  void run(const double *f, LaneKernels::Output output) {
    sweep_.load(
        Team::kElementGrain, [&](Index y, Index z) { return mask_.last_x(y, z); },
        [&](Index index, Index at, Index count) {
          std::copy_n(f + index, count, sweep_.field(0) + at);
        });
    const auto kernel = kernels_.pairs[fields_ - 1][output];
    sweep_.run([&](Index first, Index last, double *nodes) {
      const PairRun *runs = table_->runs.data();
      kernel({runs + table_->tiles[first].first_run, runs + table_->tiles[last].first_run},
             table_->weights.data() + table_->tiles[first].first_weight, c_, nodes);
    });
  }

  Grid grid_;
  Mask mask_;
  double c_;
  int fields_;
  const LaneKernels &kernels_;
  std::shared_ptr<const PairTable> table_;
  LaneSweep sweep_;
};

Estimate estimate_pair_sum(const SpectralProblem &problem) {
  // The pairs fill a ball or a box of dimension 2d. Mirror planes and padding add a rim.
  const int dim = problem.grid.dim();
  const auto reach = static_cast<double>(problem.mask.leg_reach());
  const double volume = problem.mask.kind() == Mask::kPreBall
                            ? std::pow(kPi * (reach + 2) * (reach + 2), dim) / (dim == 3 ? 6 : 2)
                            : std::pow(2 * (reach + 1.5), 2 * dim);
  const double triads = volume / 2 / static_cast<double>(problem.ranks.size());
  const double table = triads / Symmetry(dim).order() * (8.2 + 12 / (reach + 1));
  const int fields = field_count(problem);
  return {table + LaneSweep::estimate_bytes(problem, problem.mask.sum_reach(), fields),
          triads * (fields == 1 ? 0.35 : 0.4)};
}

}  // namespace

const Route kPairSumRoute{"pair_sum", nullptr, estimate_pair_sum, make_collision<PairSum>};

}  // namespace wk
