// Lays the radial rule's triads on the radial or the polar grid.
//
// It goes along diagonals, on which leg 3 and the anchor move up together. All three legs then move
// by about one cell, and by exactly one in a medium that has no scale.
#include <utility>

#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/quadrature/radial_rule.hpp"

namespace wk {
namespace {

// A triad that repeats for `count` cells of leg 3.
struct Run {
  RadialTriad triad;
  Index cell3, count;
};

std::vector<Run> diagonal(const RadialRule &rule, Index cells, Index offset, bool repeats) {
  std::vector<Run> runs;
  std::vector<RadialTriad> found;
  const Index end = cells - std::max<Index>(0, offset);
  for (int point = 0; point < rule.points(); ++point) {
    for (Index cell3 = std::max<Index>(0, -offset), count = 1; cell3 < end; cell3 += count) {
      const auto fills = [&](Index cell) { return cell < end && rule.fills(cell, cell + offset); };
      count = 1;
      while (repeats && fills(cell3) && fills(cell3 + count)) ++count;
      found.clear();
      rule.add(cell3, cell3 + offset, point, found);
      for (const RadialTriad &triad : found) runs.push_back({triad, cell3, count});
    }
  }
  return runs;
}

Triad on_axis(const RadialTriad &radial, const LogAxis &axis) {
  const auto &legs = radial.legs;
  Triad triad{{}, {}, {}, legs[2].omega / legs[0].omega, radial.weight, legs[0].omega};
  for (int l = 0; l < 3; ++l) {
    const Place place = axis.locate(legs[l].k);
    triad.cell[l] = place.cell;
    triad.hat_x[l] = place.hat;
  }
  return triad;
}

void add_patch(Triads &triads, const Triad &triad, Index x, Index y, Index width, Index rows) {
  triads.patches.push_back(
      {triads.add_shape(triad, x, y), narrow(x), narrow(y), narrow(width), narrow(rows)});
}

// At the centre of every angular cell, in both orientations.
void add_around(Triads &triads, const Run &run, const LogGrid &grid) {
  const auto &legs = run.triad.legs;
  const double half_gap = run.triad.gap / 2;
  const auto angle_opposite = [&](double side, double other) {
    return 2 * std::atan(std::sqrt(half_gap * (side - half_gap) /
                                   ((legs[0].k + half_gap) * (other - half_gap))));
  };
  const double theta12 = angle_opposite(legs[2].k, legs[1].k);
  const double theta13 = angle_opposite(legs[1].k, legs[2].k);
  const std::array<double, 3> directions{-theta12 / 2, theta12 / 2, -theta12 / 2 - theta13};
  const auto angles = static_cast<double>(grid.angles);
  const Triad radial = on_axis(run.triad, grid.axes[0]);
  for (const double sense : {1.0, -1.0}) {
    Triad triad = radial;
    triad.weight /= 2 * angles;
    triad.hat_y = radial.hat_x;
    for (int l = 0; l < 3; ++l) {
      const double position = 0.5 + sense * directions[l] * angles / (2 * kPi);
      const double cell = std::floor(position);
      triad.hat_x[l] = position - cell;
      triad.cell[l] =
          radial.cell[l] * triads.pitch + (static_cast<Index>(cell) + grid.angles) % grid.angles;
    }
    add_patch(triads, triad, 0, run.cell3, grid.angles, run.count);
  }
}

}  // namespace

Triads isotropic_triads(const LogProblem &problem) {
  const LogGrid &grid = problem.grid;
  const LogAxis &axis = grid.axes[0];
  const bool polar = grid.kind == LogGrid::kPolar;
  const Team team = problem.setup_team();
  const RadialRule rule(grid, problem.medium, team);
  Triads triads(problem.canvas);
  const auto powers = rule.powers();
  if (powers) {
    set_powers(polar ? triads.weight_y : triads.weight_x, axis, powers->weight);
    set_powers(polar ? triads.omega_y : triads.omega_x, axis, powers->omega);
  }
  if (rule.doubtful_share() > 0.01) {
    triads.doubts = concat("the dispersion is too weak for the callback's round-off in ",
                           rounded(100 * rule.doubtful_share()),
                           "% of the triads; raise k_min, or use a built-in dispersion\n");
  }

  std::vector<Index> offsets;
  for (Index offset = rule.least_offset(); offset < axis.cells(); ++offset) {
    if (problem.ranks.owns(offset - rule.least_offset())) offsets.push_back(offset);
  }
  const auto diagonals = static_cast<Index>(offsets.size());
  const bool tabled = !polar && !powers;
  const double runs = 0.65 * rule.points() *
                      static_cast<double>(diagonals * (powers ? 8 : axis.size() + 2 * kPack));
  problem.require_memory(runs * (tabled ? Table::bytes_per_triad(1)
                                        : sizeof(Run) + 4 * (sizeof(RowShape) + sizeof(Patch))));

  std::vector<std::vector<Run>> found(diagonals);
  if (tabled) triads.tables.resize(diagonals);
  team.share(diagonals, [&](Index i) {
    found[i] = diagonal(rule, axis.cells(), offsets[i], powers.has_value());
    if (!tabled) return;
    for (const Run &run : std::exchange(found[i], {}))
      triads.tables[i].add(on_axis(run.triad, axis));
    triads.tables[i].shrink();
  });
  for (const std::vector<Run> &line : found) {
    for (const Run &run : line) {
      polar ? add_around(triads, run, grid)
            : add_patch(triads, on_axis(run.triad, axis), run.cell3, 0, run.count, 1);
    }
  }
  return triads;
}

}  // namespace wk
