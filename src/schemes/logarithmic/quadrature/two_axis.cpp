// Lays the resonant shapes on the quadrant or the axisymmetric grid: one short list for all anchors
// if the medium has no scale, and otherwise a table.
#include <algorithm>
#include <numeric>

#include "model/invariance.hpp"
#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/quadrature/scaling.hpp"

namespace wk {
namespace {

constexpr Index kTileRows = 32;  // with one vector's width, a tile's nodes stay in the first cache
constexpr Index kSurveySide = 4;
// In cells. Its multiples fall evenly within a cell, so the shapes' errors of interpolation
// average.
constexpr double kGoldenStep = 1.382;
constexpr double kLeastSteepness = 0.4;
constexpr double kFullSteepness = 0.8;    // below it, the roots on neighbouring lines lie far apart
constexpr double kBlendRefinement = 1.5;  // to resolve the shares of the directions
constexpr double kTableCoarsening = 1.5;  // a table's own noise hides the error of that

// Where an anchor lies in its cell, in cells from the centre.
using Offset = std::array<double, 2>;

// In a table the legs slip against the cells, and sample the stencil's kinks unevenly. These five
// anchors, a knight's move apart, cancel that noise in every harmonic of the cell up to (1, 1).
std::vector<Offset> anchors_in_cell(const LogGrid &grid) {
  if (grid.order == 2) return {{0, 0}};
  return {{-0.4, -0.4}, {-0.2, 0}, {0, 0.4}, {0.2, -0.2}, {0.4, 0.2}};
}

// On smooth charts the error falls faster than any power of the step. So where shapes are many, the
// step shrinks only as √δ, until it is the narrowest feature that the grid resolves.
Lattice smooth_lattice(const LogGrid &grid, bool shared_shapes) {
  const double probe = shared_shapes ? 0.02 : 0.3;
  if (grid.kind == LogGrid::kQuadrant) return {shared_shapes ? kGoldenStep : 1, 1, probe};
  const double step = std::sqrt(grid.axes[0].step() * grid.axes[1].step());
  const double sigma =
      std::clamp(0.52 / std::sqrt(step), 1.0, 2.5) * (shared_shapes ? 1 : kTableCoarsening);
  return {sigma, std::max(2, static_cast<int>(std::ceil(1 / (sigma * step)))), probe};
}

// Shapes that all anchors share are found once, so they can be searched for closely. Their small
// legs sweep over every cell, so a coarser lattice serves.
Lattice lattice_for(const LogGrid &grid, bool shared_shapes) {
  if (grid.order == 6) return smooth_lattice(grid, shared_shapes);
  const auto points = static_cast<int>(grid.axes[0].size());
  if (shared_shapes) return {1.5, std::max(2, points / 20), 0.02};
  // A small quadrant can afford a finer one, which lowers its noise.
  const double sigma = grid.kind == LogGrid::kQuadrant ? std::clamp(points / 96.0, 0.7, 1.0) : 1;
  return {sigma, std::max(2, points / 8), 0.3};
}

// The weight is 0 if K is.
Triad place(const Resonance &root, const LogProblem &problem) {
  Triad triad{{}, {}, {}, root.omega[2] / root.omega[0], 0, root.omega[0]};
  const double kernel = problem.medium.kernel_at(root.k, root.omega);
  if (kernel == 0) return triad;
  triad.weight = kernel * root.measure / ((1 - triad.r3) * root.omega[2]);
  if (!std::isfinite(triad.weight)) {
    const auto leg = [&](int l) { return Leg{modulus(root.k[l]), root.omega[l], 0}; };
    checked_weight(triad.weight, leg(0), leg(1), leg(2));
  }
  for (int l = 0; l < 3; ++l) {
    const Place x = problem.grid.axes[0].locate(root.first[l]);
    const Place y = problem.grid.axes[1].locate(root.second[l]);
    triad.cell[l] = y.cell * problem.canvas.pitch() + x.cell;
    triad.hat_x[l] = x.hat;
    triad.hat_y[l] = y.hat;
  }
  return triad;
}

double largest(const std::array<double, 3> &moduli) {
  return *std::max_element(moduli.begin(), moduli.end());
}

double smallest(const std::array<double, 3> &moduli) {
  return *std::min_element(moduli.begin(), moduli.end());
}

// The anchors along one axis at which a shape's legs lie on the grid.
struct Span {
  Index first, end;
};

// Moves a resonance of the last anchor down until its largest leg is on the axis. Returns by how
// many cells.
Index bring_on_grid(std::array<double, 3> &moduli, const LogAxis &axis) {
  const double excess = std::ceil(std::log(largest(moduli) / axis.k().back()) / axis.step());
  if (excess <= 0) return 0;
  for (double &k : moduli) k *= std::exp(-excess * axis.step());
  return static_cast<Index>(excess);
}

void add_rows(Triads &triads, const LogProblem &problem, const std::vector<Resonance> &resonances) {
  const auto &axes = problem.grid.axes;
  const Index last_x = axes[0].cells() - 1;
  const Index last_y = axes[1].cells() - 1;
  std::vector<std::array<Span, 2>> spans;
  for (Resonance root : resonances) {
    const Index x = last_x - bring_on_grid(root.first, axes[0]);
    const Index y = last_y - bring_on_grid(root.second, axes[1]);
    const auto on = [](const auto &moduli, const LogAxis &axis) {
      return smallest(moduli) >= axis.k()[0];
    };
    if (!on(root.first, axes[0]) || !on(root.second, axes[1])) continue;
    Triad triad = place(root, problem);  // with the weight and the ω of the last anchor
    if (triad.weight == 0) continue;
    triad.weight *= triads.weight_x[x] / triads.weight_x[last_x] *
                    (triads.weight_y[y] / triads.weight_y[last_y]);
    triad.omega *=
        triads.omega_x[x] / triads.omega_x[last_x] * (triads.omega_y[y] / triads.omega_y[last_y]);
    triads.add_shape(triad, x, y);
    Index room_x = x;
    Index room_y = y;
    for (const Index cell : triad.cell) {
      room_x = std::min(room_x, cell % triads.pitch);
      room_y = std::min(room_y, cell / triads.pitch);
    }
    spans.push_back({Span{x - room_x, x + 1}, Span{y - room_y, y + 1}});
  }

  const Index width = problem.row_width * (8 / (problem.row_width + 1));
  double patches = 0;
  for (const auto &[x, y] : spans) {
    const Index tiles = ((x.end - x.first) / width + 2) * ((y.end - y.first) / kTileRows + 2);
    patches += static_cast<double>(tiles);
  }
  problem.require_memory(2 * patches * sizeof(Patch) / static_cast<double>(problem.ranks.size()));
  std::vector<Index> own(spans.size());
  std::iota(own.begin(), own.end(), 0);
  own = problem.ranks.share(own, [&](Index shape) {
    const auto &[x, y] = spans[shape];
    const Index vectors = (x.end - x.first + width - 1) / width;
    return static_cast<double>(vectors * (y.end - y.first + 3));
  });
  // Most shapes reach the top corner, so tiles are counted from there.
  for (Index top = last_y + 1; top > 0; top -= kTileRows) {
    for (Index tile = 0; tile * width <= last_x; ++tile) {
      for (const Index shape : own) {
        const auto &[x, y] = spans[shape];
        const Index right = x.end - tile * width;
        const Index left = std::max(x.first, right - width);
        const Index bottom = std::max(y.first, top - kTileRows);
        const Index rows = std::min(y.end, top) - bottom;
        if (left >= right || rows <= 0) continue;
        triads.patches.push_back(
            {narrow(shape), narrow(left), narrow(bottom), narrow(right - left), narrow(rows)});
      }
    }
  }
  triads.patches.shrink_to_fit();
}

// Looks at a few anchors, and returns about how many triads the whole grid has.
double survey(const LogProblem &problem, Lattice lattice) {
  const auto &axes = problem.grid.axes;
  ShapeScanner scanner(problem.grid, problem.medium, lattice);
  double count = 0;
  for (Index i = 0; i < kSurveySide * kSurveySide; ++i) {
    const auto anchor = [](const LogAxis &axis, Index j) {
      return axis.centre(axis.cells() * (2 * j + 1) / (2 * kSurveySide));
    };
    std::vector<std::array<Vector, 3>> triads;
    for (const Resonance &root :
         scanner.scan(anchor(axes[0], i % kSurveySide), anchor(axes[1], i / kSurveySide))) {
      if (problem.medium.kernel_at(root.k, root.omega) != 0) ++count;
      triads.push_back(root.k);
    }
    check_kernel(problem.grid.demand(), problem.medium, triads);
  }
  const auto anchors = static_cast<double>(anchors_in_cell(problem.grid).size());
  return count * anchors * static_cast<double>(axes[0].cells() * axes[1].cells()) /
         (kSurveySide * kSurveySide);
}

// Scales a resonance of a power-law medium up, by less than a cell, until its smallest leg on each
// axis lies at this fraction of a cell.
Resonance aligned(Resonance root, double fraction, const LogProblem &problem) {
  const auto align = [&](std::array<double, 3> &moduli, const LogAxis &axis) {
    const double gap = fraction - axis.locate(smallest(moduli)).hat;
    const double factor = std::exp((gap - std::floor(gap)) * axis.step());
    for (double &k : moduli) k *= factor;
    return factor;
  };
  const int dim = problem.grid.dim;
  const double x = align(root.first, problem.grid.axes[0]);
  const double y = align(root.second, problem.grid.axes[1]);
  const double before = root.omega[0];
  for (int l = 0; l < 3; ++l) {
    for (int i = 0; i < dim; ++i) root.k[l][i] *= i == dim - 1 ? y : x;
    root.omega[l] = problem.medium.omega(root.k[l]);
  }
  root.measure *= std::pow(x, 2 * (dim - 1)) * y * y * before / root.omega[0];
  return root;
}

// At the last anchor.
std::vector<Resonance> shared_shapes(const LogProblem &problem) {
  const LogGrid &grid = problem.grid;
  const auto &axes = grid.axes;
  Lattice lattice = lattice_for(grid, true);
  const auto scan = [&] {
    return ShapeScanner(grid, problem.medium, lattice)
        .scan(axes[0].centre(axes[0].cells() - 1), axes[1].centre(axes[1].cells() - 1));
  };
  std::vector<Resonance> found = scan();
  if (grid.order == 2) return found;
  // If the lines of one direction cross the whole manifold steeply, they alone give a smooth rule.
  std::array<double, 3> least{1, 1, 1};
  for (const Resonance &root : found) {
    if (problem.medium.kernel_at(root.k, root.omega) == 0) continue;
    for (int i = 0; i < 3; ++i) least[i] = std::min(least[i], root.steepness[i]);
  }
  const auto best = std::max_element(least.begin(), least.end());
  if (*best >= kLeastSteepness) lattice.only = static_cast<int>(best - least.begin());
  const double refinement =
      lattice.only < 0 ? kBlendRefinement : std::max(1.0, kFullSteepness / *best);
  lattice.sigma /= refinement;
  lattice.angle_steps = static_cast<int>(std::lround(lattice.angle_steps * refinement));
  // With the small legs at Gauss points, the cut at k_min is a rule's end and no matter of chance.
  // The quadrant has few shapes, and can afford two points.
  std::vector<double> fractions{0.5};
  if (grid.kind == LogGrid::kQuadrant)
    fractions = {(1 - 1 / std::sqrt(3)) / 2, (1 + 1 / std::sqrt(3)) / 2};
  found.clear();
  for (Resonance root : scan()) {
    root.measure /= static_cast<double>(fractions.size());
    for (const double fraction : fractions) found.push_back(aligned(root, fraction, problem));
  }
  return found;
}

void add_tables(Triads &triads, const LogProblem &problem, Lattice lattice) {
  const auto &axes = problem.grid.axes;
  std::vector<Index> rows;
  for (Index y = axes[1].cells() - 1; y >= 0; --y) {
    if (problem.ranks.owns(y)) rows.push_back(y);
  }
  triads.tables.assign(rows.size(), Table(2));
  const std::vector<Offset> anchors = anchors_in_cell(problem.grid);
  problem.setup_team().share(static_cast<Index>(rows.size()), [&](Index i) {
    ShapeScanner scanner(problem.grid, problem.medium, lattice);
    for (Index x = 0; x < axes[0].cells(); ++x) {
      for (const auto &[right, up] : anchors) {
        for (const Resonance &root :
             scanner.scan(axes[0].centre(x) * std::exp(right * axes[0].step()),
                          axes[1].centre(rows[i]) * std::exp(up * axes[1].step()))) {
          if (!axes[0].holds(largest(root.first)) || !axes[1].holds(largest(root.second))) continue;
          Triad triad = place(root, problem);
          triad.weight /= static_cast<double>(anchors.size());
          if (triad.weight != 0) triads.tables[i].add(triad);
        }
      }
    }
    triads.tables[i].shrink();
  });
}

}  // namespace

Triads two_axis_triads(const LogProblem &problem) {
  const LogGrid &grid = problem.grid;
  Triads triads(problem.canvas);
  const Lattice lattice = lattice_for(grid, false);
  const double count = survey(problem, lattice);
  if (const auto omega = dispersion_powers(grid, problem.medium)) {
    const std::vector<Resonance> resonances = shared_shapes(problem);
    if (const auto kernel = kernel_powers(grid, problem.medium, resonances)) {
      const double first_measure = grid.kind == LogGrid::kAxisymmetric ? 4 : 2;
      set_powers(triads.weight_x, grid.axes[0], (*kernel)[0] + first_measure - 2 * (*omega)[0]);
      set_powers(triads.weight_y, grid.axes[1], (*kernel)[1] + 2 - 2 * (*omega)[1]);
      set_powers(triads.omega_x, grid.axes[0], (*omega)[0]);
      set_powers(triads.omega_y, grid.axes[1], (*omega)[1]);
      add_rows(triads, problem, resonances);
      return triads;
    }
  }
  problem.require_memory(1.3 * count * Table::bytes_per_triad(2) /
                         static_cast<double>(problem.ranks.size()));
  add_tables(triads, problem, lattice);
  return triads;
}

}  // namespace wk
