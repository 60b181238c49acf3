// The entries of dD/de. A triad adds the outer product of its legs' hats and the slopes of its G.
#pragma once

#include "schemes/logarithmic/kernels/places.hpp"

namespace wk {
namespace {

WK_INLINE bool holds(const MatrixColumn &column, std::int32_t row) {
  return static_cast<std::uint32_t>(row - column.first_row) <
         static_cast<std::uint32_t>(column.rows);
}

// The two sides of that product, by leg and by the point of its stencil.
template <class P>
struct Outer {
  Vec slopes[3][P::kPoints], shares[3][P::kPoints];
  std::ptrdiff_t first[3][P::kAnchors];  // each stencil's first point
};

// For cells the product is one of vectors, and the matrix is dense.
template <class P>
WK_INLINE void add_to_cells(const Outer<P> &outer, const SweepView &view) {
  std::ptrdiff_t nodes[3][P::kPoints];
#pragma GCC unroll 3
  for (int l = 0; l < 3; ++l) {
#pragma GCC unroll 6
    for (int p = 0; p < P::kPoints; ++p)
      nodes[l][p] = view.node_at[outer.first[l][0] + p / P::kWidth * view.pitch + p % P::kWidth];
  }
#pragma GCC unroll 3
  for (int from = 0; from < 3; ++from) {
#pragma GCC unroll 2
    for (int c = 0; c < P::kPoints; ++c) {
      double *column = view.columns[nodes[from][c]].entries;
      const Vec slope = outer.slopes[from][c];
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) {
#pragma GCC unroll 6
        for (int p = 0; p < P::kPoints; ++p)
          add_product(column + nodes[l][p] * kLanes, slope, outer.shares[l][p]);
      }
    }
  }
}

// For a single f each lane goes to entries of its own. At width 2 the matrix may be a band.
template <class P>
WK_INLINE void add_narrow(const Outer<P> &outer, int lane, const SweepView &view) {
  constexpr int kPairs = 3 * P::kHeight;  // of neighbours along x
  std::int32_t rows[kPairs];
  double shares[kPairs][2];
#pragma GCC unroll 6
  for (int r = 0; r < kPairs; ++r) {
    const int l = r / P::kHeight;
    const int j = r % P::kHeight;
    rows[r] = view.node_at[outer.first[l][lane] + j * view.pitch];
    shares[r][0] = outer.shares[l][2 * j][lane];
    shares[r][1] = outer.shares[l][2 * j + 1][lane];
  }
  for (int c = 0; c < 2 * kPairs; ++c) {
    const MatrixColumn column = view.columns[rows[c / 2] + c % 2];
    const double slope = outer.slopes[c / P::kPoints][c % P::kPoints][lane];
    if (column.rows == view.nodes) {
#pragma GCC unroll 12
      for (int r = 0; r < 2 * kPairs; ++r)
        (column.entries + rows[r / 2])[r % 2] += slope * shares[r / 2][r % 2];
    } else if (column.rows > 0) {
      for (int r = 0; r < 2 * kPairs; ++r) {
        const std::int32_t row = rows[r / 2] + r % 2;
        if (holds(column, row)) column.entries[row] += slope * shares[r / 2][r % 2];
      }
    }
  }
}

// Some vectors of consecutive rows of a dense matrix, which hold one row of a stencil of width 6.
template <int kVectors>
struct Frame {
  static constexpr int kRows = kVectors * kLanes;

  // It may start earlier, so as to end within the column.
  WK_INLINE static int start_at(int row, int nodes) {
    return row + kRows <= nodes ? row : nodes > kRows ? nodes - kRows : 0;
  }
  WK_INLINE void fill(const Vec *shares, int lane, const std::int32_t *nodes, int start) {
    for (Vec &part : parts) part = Vec{};
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i) {
      const Vec place = splat(nodes[i] - start);
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v)
        parts[v] += lane_numbers() + v * kLanes == place ? splat(shares[i][lane]) : Vec{};
    }
  }
  WK_INLINE void add_to(const MatrixColumn &column, int start, Vec factor) const {
    if (column.rows >= kRows) {
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v)
        add_product(column.entries + start + v * kLanes, factor, parts[v]);
    } else {
      const Frame copy = *this;  // which alone has to leave the registers
      for (int i = 0; i < column.rows; ++i)
        column.entries[i] += factor[0] * copy.parts[i / kLanes][i % kLanes];
    }
  }

  Vec parts[kVectors];
};

// On one axis the lanes lie in consecutive cells, so they are added up before they meet a column.
// Frames start at a whole vector, since a load would wait for a store that it overlaps in part.
template <class P>
WK_INLINE void add_wide_line(const Outer<P> &outer, Vec weight, const SweepView &view) {
  using Rows = Frame<(3 * kLanes + 3) / kLanes>;
  for (int l = 0; l < 3; ++l) {
    const std::int32_t *nodes = view.node_at + outer.first[l][0];
    const int start = Rows::start_at(nodes[0] / kLanes * kLanes, view.nodes);
    Rows frames[kLanes] = {};
    for (int lane = 0; lane < kLanes; ++lane) {
      if (weight[lane] != 0) frames[lane].fill(outer.shares[l], lane, nodes + lane, start);
    }
    for (int from = 0; from < 3; ++from) {
      const std::int32_t *columns = view.node_at + outer.first[from][0];
#pragma GCC unroll 13
      for (int c = 0; c < kLanes + 5; ++c) {
        Rows sum{};
#pragma GCC unroll 6
        for (int i = 0; i < 6; ++i) {
          if (c - i < 0 || c - i >= kLanes) continue;
          const Vec slope =
              load_splat(reinterpret_cast<const double *>(outer.slopes[from] + i)[c - i]);
#pragma GCC unroll 4
          for (int v = 0; v < Rows::kRows / kLanes; ++v)
            sum.parts[v] = mul_add(slope, frames[c - i].parts[v], sum.parts[v]);
        }
        sum.add_to(view.columns[columns[c]], start, splat(1));
      }
    }
  }
}

template <class P>
WK_INLINE void add_wide_plane(const Outer<P> &outer, int lane, const SweepView &view) {
  using Rows = Frame<(kLanes + 5) / kLanes>;
  for (int l = 0; l < 3; ++l) {
    Rows frames[6];
    int starts[6];
    for (int j = 0; j < 6; ++j) {
      const std::int32_t *nodes = view.node_at + outer.first[l][lane] + j * view.pitch;
      starts[j] = Rows::start_at(nodes[0], view.nodes);
      frames[j].fill(outer.shares[l] + 6 * j, lane, nodes, starts[j]);
    }
    for (int row = 0; row < 3 * 6; ++row) {
      const std::int32_t *nodes = view.node_at + outer.first[row / 6][lane] + row % 6 * view.pitch;
      for (int i = 0; i < 6; ++i) {
        const MatrixColumn column = view.columns[nodes[i]];
        if (column.rows < Rows::kRows) continue;
        const Vec slope = splat(outer.slopes[row / 6][row % 6 * 6 + i][lane]);
#pragma GCC unroll 6
        for (int j = 0; j < 6; ++j) frames[j].add_to(column, starts[j], slope);
      }
    }
  }
}

template <class P, class Triads>
WK_INLINE void add_entries(const Triads &group, const LegValue *legs, const SweepView &view) {
  const auto bracket = P::bracket(legs, group.r3, group.omega, view);
  const Vec weight = group.weight * load(view.factors);
  Outer<P> outer;
#pragma GCC unroll 3
  for (int l = 0; l < 3; ++l) {
    const auto &place = group.legs[l];
    const Vec slope = weight * bracket.slope(l);
    for (int j = 0; j < P::kHeight; ++j) {
      const Vec share = P::kAxes == 2 ? bracket.share(l) * place.y[j] : bracket.share(l);
#pragma GCC unroll 6
      for (int i = 0; i < P::kWidth; ++i) {
        outer.slopes[l][j * P::kWidth + i] = slope * P::slope(place, legs[l], i, j, view);
        outer.shares[l][j * P::kWidth + i] = share * place.x[i];
      }
    }
    for (int lane = 0; lane < P::kAnchors; ++lane) outer.first[l][lane] = place.first(lane);
  }
  if constexpr (P::kCells) {
    add_to_cells<P>(outer, view);
  } else if constexpr (P::kPoints == 6) {
    add_wide_line<P>(outer, group.weight, view);
  } else {
    for (int lane = 0; lane < kLanes; ++lane) {
      if (group.weight[lane] == 0) continue;
      if constexpr (P::kWidth == 2) add_narrow<P>(outer, lane, view);
      if constexpr (P::kWidth == 6) add_wide_plane<P>(outer, lane, view);
    }
  }
}

}  // namespace
}  // namespace wk
