// The log grids' inner loops, compiled once per instruction set, and the triads that they read.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wk {

// Triads that are the same but for a shift on the canvas.
struct RowShape {
  double hat_x[3], hat_y[3];
  double r3, weight, omega;  // the last two before the anchor's factors
  std::int32_t offset[3];    // from the anchor to each leg's cell
};

// A rectangle of anchors for one shape.
struct Patch {
  std::int32_t shape, x, y, width, rows;
};

struct RowView {
  const RowShape *shapes;
  const double *weight_x, *weight_y, *omega_x, *omega_y;  // by anchor
};

// Triads that are all different come in packs, with a row of kPack numbers for each quantity. On
// one axis a pack's legs lie in consecutive cells, so it names only their first cells.
constexpr int kPack = 8;
enum PackRow { kR3, kWeight, kHatX, kHatY = kHatX + 3 };
constexpr int pack_numbers(int axes) { return kPack * (kHatX + 3 * axes); }
constexpr int pack_cells(int axes) { return axes == 1 ? 3 : 3 * kPack; }

struct TableView {
  const double *numbers, *omega;
  const std::int32_t *cells;
  std::ptrdiff_t packs;
};

// Arrays on the canvas. β and the cells' blend s are read only for C = 1.
struct CanvasFields {
  const double *e, *beta, *blend;
};

struct SweepView {
  CanvasFields value, change;  // the second is read only for the tangent
  double *sums[3];             // one for each leg, so that no load waits for an overlapping store
  std::ptrdiff_t pitch;
};

// Each is indexed by C, and then by whether it gives the tangent in place of the value.
struct LogKernels {
  using Rows = void (*)(const Patch *first, const Patch *last, const RowView &, const SweepView &);
  using Table = void (*)(const TableView &, const SweepView &);

  int row_width;  // the anchors that one vector serves
  Rows rows[2][2];
  Table tables[2][2][2];  // by the number of axes less one, first
};

extern const LogKernels kBaselineLogKernels, kAvx2LogKernels, kAvx512LogKernels;

}  // namespace wk
