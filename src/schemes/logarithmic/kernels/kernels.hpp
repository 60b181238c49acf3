// The triads' inner loops, compiled once per instruction set, and the data that they read.
//
// For a single f, a vector holds several triads. For cells it holds one triad in several cells, and
// each point of a canvas is a whole vector.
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

// The points before and after a canvas that a vector's idle lanes may read.
constexpr std::ptrdiff_t kSlack = 24;

// At width 6 a patch is swept in tiles of at most this many anchors. The scratch holds a tile and
// its rim for each leg, and for a single f as many again for the tangent.
constexpr int kWideTileRows = 48;
constexpr int wide_tile_width(bool cells) { return cells ? 32 : 64; }
constexpr int tile_scratch(int lanes, bool cells) {
  const int vectors = (wide_tile_width(cells) + 5) / (cells ? 1 : lanes) + 2;
  return (cells ? 3 : 6) * (kWideTileRows * vectors + kPack) * lanes;
}

// Arrays on the canvas. All but e are read only where the Bose blend acts.
struct CanvasFields {
  double *e;
  double *beta;    // the value is in bits, log2(1 + 1/f) / ω, and a change is not
  double *blend;   // by cell
  double *centre;  // e at the centre of each cell, or null unless every leg 3 lies at one
};

// The derivatives of β by e, and of a cell's blend by the e at each of its corners.
struct CanvasSlopes {
  double *beta, *blend[4];
};

// Where the entries of a column of dD/de go. Its range is empty if another thread has it.
struct MatrixColumn {
  double *entries;
  std::int32_t first_row, rows;
};

struct SweepView {
  CanvasFields value, change;  // the second is read only for the tangent
  CanvasSlopes slopes;         // these only for the Jacobian
  // One for each leg, so that no load waits for an overlapping store. For the same reason a single
  // f on one axis has a row of sums for each point of the stencil.
  double *sums[3];
  double *spread;  // in their place for a single f's tables at width 6 on two axes
  double *scratch;
  std::ptrdiff_t pitch;  // in points
  double c;

  // For the Jacobian.
  const double *factors;  // one for each lane
  std::int32_t nodes;
  const std::int32_t *node_at;
  const MatrixColumn *columns;  // by node
};

// One leg of a patch, as the source of columns of the Jacobian.
struct PatchLeg {
  Patch patch;
  std::int32_t leg, x, y;  // the cell of that leg for the first anchor
  std::uint32_t targets;   // a bit for each leg whose rows are wanted
};

// The columns of one vector of points, from (x, y) along the row.
struct ColumnBlock {
  std::int32_t x, y;
  // A canvas of vectors, 0 before and after. Lane i at a point is for the row i points further on.
  double *sums;
  // The steps from a column to a row that can occur and stay on the canvas.
  const std::int32_t *first_step, *last_step;
};

enum class TriadForm { kLinear, kBlended, kSixth };  // the first has C = 0, except in the Jacobian
enum class TriadMode { kGain, kLoss, kTangent, kJacobian };

// For cells the Jacobian's kernels add the gain too, and there is no tangent. For a single f its
// patches go through `columns` in place of `rows`.
struct SweepKernels {
  void (*rows)(const Patch *first, const Patch *last, const RowView &, const SweepView &);
  void (*table)(const TableView &, const SweepView &);
  void (*columns)(const PatchLeg *first, const PatchLeg *last, const ColumnBlock &, const RowView &,
                  const SweepView &);
};

// Numbers of a canvas, in either layout. They are rounded up to whole vectors.
struct CanvasRange {
  std::ptrdiff_t first, end;
  std::ptrdiff_t right, up;  // from a point to its neighbours; the second is 0 on one axis
};

struct LogKernels {
  int lanes;
  int row_width;  // the anchors that one vector serves at width 2
  SweepKernels (*pick)(TriadForm, TriadMode, int axes, bool cells);

  // These fill in the fields of the Bose blend, and their slopes unless those are null.
  void (*set_beta)(const CanvasRange &, const double *omega, const SweepView &);
  void (*set_blend)(const CanvasRange &, const SweepView &);
  // ω is that of the centres. It sets their change if the view has one, and otherwise their value.
  void (*set_centres)(const CanvasRange &, const double *omega, const SweepView &);
};

extern const LogKernels kBaselineLogKernels, kAvx2LogKernels, kAvx512LogKernels;

}  // namespace wk
