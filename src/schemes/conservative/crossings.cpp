#include "schemes/conservative/crossings.hpp"

#include <cfloat>

namespace wk {
namespace {

constexpr Index kBlockSide = 4;
Index legs1_side(const Grid &grid) { return grid.dim() == 3 ? 16 : 64; }  // stays in L2 cache
constexpr std::array<Point, 3> kSteps{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};

double root(Index n) { return std::sqrt(static_cast<double>(n)); }

}  // namespace

CrossingFinder::CrossingFinder(const Grid &grid, const Medium &medium)
    : grid_(grid),
      medium_(medium),
      symmetry_(grid.dim()),
      box_(grid, grid.half() - 1),
      last_norm2_(box_.reach() * box_.reach()) {
  for (Index n = 0; n <= last_norm2_; ++n) {
    legs_.push_back(medium.leg(grid.spacing() * root(std::max<Index>(n, 1))));
    omega_.push_back(legs_.back().omega);
  }
  largest_omega_ = *std::max_element(omega_.begin(), omega_.end());
  least_above_ = omega_;
  for (Index n = last_norm2_; n > 0; --n) {
    least_above_[n - 1] = std::min(least_above_[n - 1], least_above_[n]);
    const double slope = std::abs(omega_[n] - omega_[n - 1]) / (root(n) - root(n - 1));
    largest_jump_ = std::max(largest_jump_, 2 * slope);
  }
  largest_jump_ += 1e-12 * largest_omega_ + DBL_MIN;
}

// In Z order, so that consecutive nodes are close.
template <class Visit>
void CrossingFinder::for_each_node(Point block, const Visit &visit) const {
  static_assert(kBlockSide == 4);
  for (unsigned code = 0; code < 64; ++code) {
    const auto bits = [&](unsigned axis) -> Index {
      return (code >> axis & 1U) | (code >> (axis + 2) & 2U);
    };
    if (grid_.dim() == 2 && bits(1) != 0) continue;
    const Point a = block + Point{bits(0), bits(1), bits(2)};
    if (may_resonate(a)) visit(a);
  }
}

// D >= 0 at one end of the edge needs ω2 + ω3 <= ω1. Both ends of both legs lie beyond ‖a‖ - 1.
bool CrossingFinder::may_resonate(Point a) const {
  if (!active(grid_, a)) return false;
  const Index inner = floor_sqrt(a.norm2()) - 1;
  return 2 * least_above_[inner * inner] <= largest_omega_ * (1 + 1e-12);
}

std::vector<CrossingFinder::Block> CrossingFinder::blocks() const {
  const auto cubes = [&](Index first, Index side, const auto &wanted) {
    std::vector<Point> corners;
    for (Index z = first; z <= box_.reach(); z += side) {
      for (Index y = grid_.along_y(first); y <= grid_.along_y(box_.reach()); y += side) {
        for (Index x = first; x <= box_.reach(); x += side) {
          if (wanted(Point{x, y, z})) corners.push_back({x, y, z});
        }
      }
    }
    return corners;
  };
  const auto meets_wedge = [&](Point j) {
    return symmetry_.walls_hiding(j) == 0 && j.norm2() <= last_norm2_;
  };
  const auto edge_cubes = cubes(-box_.reach(), kBlockSide, [&](Point corner) {
    bool wanted = false;
    for_each_node(corner, [&](Point) { wanted = true; });
    return wanted;
  });
  std::vector<Block> result;
  for (const Point legs1 : cubes(0, legs1_side(grid_), meets_wedge)) {
    for (const Point edges : edge_cubes) result.push_back({legs1, edges});
  }
  return result;
}

// D, with round-off taken for zero. Past the last active modulus ω is held constant.
inline double CrossingFinder::mismatch(Point j1, Point j2) const {
  const double omega1 = omega_[j1.norm2()];
  const double d = omega1 - (omega_[j2.norm2()] + omega_[std::min((j1 - j2).norm2(), last_norm2_)]);
  return std::abs(d) <= 16 * DBL_EPSILON * omega1 ? 0 : d;
}

// w = h^(d-1) |G_i| / ‖G‖² K, with G = ω′(k3) k3/|k3| - ω′(k2) k2/|k2|.
double CrossingFinder::weight(Point j1, Point a, Point step, double r) const {
  // Each vector is a lattice point plus a multiple of the step.
  const auto product = [&](Point p, double along_p, Point q, double along_q) {
    return static_cast<double>(p.dot(q)) + along_p * static_cast<double>(q.dot(step)) +
           along_q * static_cast<double>(p.dot(step)) + along_p * along_q;
  };
  const Point c = j1 - a;
  const double length2 = std::sqrt(product(a, r, a, r));
  const double length3 = std::sqrt(product(c, -r, c, -r));
  const double h = grid_.spacing();
  const double pull2 = medium_.dispersion.slope(h * length2) / length2;
  const double pull3 = medium_.dispersion.slope(h * length3) / length3;
  double g_along = 0;
  double g_squared = 0;
  for (const Point axis : kSteps) {
    const double g = pull3 * product(c, -r, axis, 0) - pull2 * product(a, r, axis, 0);
    g_squared += g * g;
    if (axis.dot(step) != 0) g_along = std::abs(g);
  }
  if (g_squared == 0) return 0;
  const Leg &one = legs_[j1.norm2()];
  const Leg two = medium_.leg(h * length2);
  const Leg three = medium_.leg(h * length3);
  const double area = grid_.dim() == 3 ? h * h : h;
  return checked_weight(area * g_along / g_squared * medium_.kernel(one, two, three), one, two,
                        three);
}

void CrossingFinder::try_edge(Point j1, Point a, Point step, std::vector<Hit> &hits,
                              CrossingTile &tile) const {
  const Point b = a + step;
  const double at_a = mismatch(j1, a);
  const double at_b = mismatch(j1, b);
  if ((at_a >= 0) == (at_b >= 0) || !active(grid_, j1 - a) || !active(grid_, j1 - b)) return;

  // Keep one of each set of crossings that swapping legs, or a mirror through j1, maps together.
  const Point twice_middle = a + b;
  const Index lead = j1.norm2() - j1.dot(twice_middle);  // the sign of |k3| - |k2| at mid-edge
  const unsigned walls = symmetry_.walls_through(j1);
  if (lead < 0 || (walls & symmetry_.walls_hiding(twice_middle)) != 0) return;
  const double share =
      (lead > 0 ? 2 : 1) / Symmetry::multiplicity(walls & symmetry_.walls_through(twice_middle));

  const double r = at_a / (at_a - at_b);
  tile.transversal |= at_a != 0 && at_b != 0;
  tile.ordered_count += std::lround(share * symmetry_.order());
  hits.push_back({box_.number(j1), {r, share * weight(j1, a, step, r)}});
}

void CrossingFinder::scan(Point legs1, Point a, Index stride, std::array<std::vector<Hit>, 3> &hits,
                          CrossingTile &tile) const {
  const double per_jump = 1 / largest_jump_;
  std::array<bool, 3> has_edge{};
  for (int axis = 0; axis < 3; ++axis) {
    has_edge[axis] = (grid_.dim() == 3 || axis != 1) && active(grid_, a + kSteps[axis]);
  }
  const Index side = legs1_side(grid_);
  for (Index z = std::max<Index>(1, legs1.z); z < legs1.z + side; ++z) {
    const Index last_y = grid_.along_y(std::min(z, legs1.y + side - 1));
    for (Index y = legs1.y; y <= last_y && y * y + z * z <= last_norm2_; ++y) {
      if (stride > 1 && (box_.number(a) + y + 17 * z) % stride != 0) continue;
      const Index last =
          std::min({legs1.x + side - 1, symmetry_.last_x(y, z), last_x_in_ball(last_norm2_, y, z)});
      for (Point j1{legs1.x, y, z}; j1.x <= last;) {
        if (j1.norm2() < 2 * j1.dot(a)) {  // leg 2 is the longer one, whichever edge leaves a
          ++j1.x;
          continue;
        }
        // D is at least this many moves from zero.
        const auto distance = static_cast<Index>(std::abs(mismatch(j1, a)) * per_jump);
        for (int axis = 0; axis < 3 && distance == 0; ++axis) {
          if (has_edge[axis]) try_edge(j1, a, kSteps[axis], hits[axis], tile);
        }
        j1.x += std::max<Index>(1, distance);
      }
    }
  }
}

CrossingTile CrossingFinder::find(Block block, Index stride) const {
  CrossingTile tile;
  std::array<std::vector<Hit>, 3> hits;
  for_each_node(block.edges, [&](Point a) {
    scan(block.legs1, a, stride, hits, tile);
    for (int axis = 0; axis < 3; ++axis) {
      if (hits[axis].empty()) continue;
      tile.runs.push_back({narrow(box_.number(a)), narrow(box_.number(a + kSteps[axis])),
                           static_cast<std::int32_t>(hits[axis].size())});
      for (const Hit &hit : hits[axis]) {
        tile.node1.push_back(narrow(hit.node1));
        tile.crossings.push_back(hit.crossing);
      }
      hits[axis].clear();
    }
  });
  tile.runs.shrink_to_fit();
  tile.node1.shrink_to_fit();
  tile.crossings.shrink_to_fit();
  return tile;
}

}  // namespace wk
