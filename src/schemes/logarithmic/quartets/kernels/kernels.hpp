// The quartets' inner loops, compiled once per instruction set, and the lists that they read.
//
// Legs d ≤ c ≤ b lie on nodes, and leg a in a cell at or above b. With the rise Δ = f_a - f_b,
//
//     g = w [f_b (f_b + C) (f_c - f_d) + Δ (f_b f_c - f_d (f_b + f_c + C))]
//
// is the action that a and d gain, and that b and c lose. Its nearly equal terms cancel first.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wk {

// The numbers of a quartet. At order 6 leg a's place in its cell is linear in ln k, and the mend is
// the share of its gain that must move up across the cell to keep the energy. At order 2 the place
// is linear in ω, and there is no mend.
enum QuartetNumber { kQuartetWeight, kQuartetPlace, kQuartetMend };
constexpr int quartet_numbers(int order) { return order == 6 ? 3 : 2; }

// The Lagrange weights of the nodes -2 to 3, less their values at t = 0, by powers t to t⁵.
constexpr double kQuinticByPowers[5][6] = {
    {6 / 120., -60 / 120., -40 / 120., 120 / 120., -30 / 120., 4 / 120.},
    {-5 / 120., 80 / 120., -150 / 120., 80 / 120., -5 / 120., 0},
    {-5 / 120., -5 / 120., 50 / 120., -70 / 120., 35 / 120., -5 / 120.},
    {5 / 120., -20 / 120., 30 / 120., -20 / 120., 5 / 120., 0},
    {-1 / 120., 5 / 120., -10 / 120., 10 / 120., -5 / 120., 1 / 120.}};

// The least floor of order 2, which keeps its means finite where f is 0 throughout.
constexpr double kNearlyEmpty = 1e-280;
// The largest step in ln(1 + 1/f) across a cell that order 2 follows. Without a bound, a node would
// lose ever faster as it empties.
constexpr double kSteepestBose = 3;

// Quartets that differ in d alone. Legs are counted down from b.
struct QuartetRun {
  std::int32_t c, first, end;
  std::int32_t entry;  // the first one's place among its list's quartets
};

// The runs whose leg a lies `cell` cells above b, for as many nodes from b on as there are lanes.
// In a table each number is a row with a value for each of those nodes. Otherwise they share it.
struct QuartetJob {
  const QuartetRun *first, *last;
  const double *numbers;
  std::int32_t b, cell;
};

// Arrays by node can be read and added to this far beyond both ends.
constexpr std::ptrdiff_t kQuartetMargin = 16;
// The vectors of scratch that a kernel needs for each node.
constexpr int kQuartetScratch = 14;

struct QuartetView {
  const double *f, *change;
  const double *floor;  // by cell; at order 2 the part of f below it is interpolated linearly
  // The factors on w from the nodes d and b, and from a's cell. They are 0 off the grid.
  const double *of_d, *of_b, *of_cell;
  double *sums;                          // of action by node, or a matrix of their derivatives
  std::ptrdiff_t row_step, column_step;  // of that matrix
  double *scratch;                       // zeros, which a kernel leaves so
  double c;
  bool table;
};

enum QuartetSum { kQuartetGain, kQuartetLossRates, kQuartetJacobian, kQuartetTangent };

struct QuartetKernels {
  using Kernel = void (*)(const QuartetJob *first, const QuartetJob *last, const QuartetView &);

  int lanes;
  // By whether the order is 6, and then by QuartetSum. The lanes hold nodes b in the first, and
  // in the second several f, as [node][lane]. It has no tangent.
  Kernel one_f[2][4], many_f[2][4];
};

extern const QuartetKernels kBaselineQuartetKernels, kAvx2QuartetKernels, kAvx512QuartetKernels;
extern const QuartetKernels kPlainQuartetKernels;  // the reference loop, for one f

}  // namespace wk
