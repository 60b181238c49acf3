#include "time/linear/block_lu.hpp"

namespace wk {
namespace {

constexpr Index kPanel = 96;

// Calls body(first, count) for the same tiles of columns, whoever takes them.
template <class Body>
void for_tiles(const Team &team, Index columns, const Body &body) {
  const Index tile = columns > 16 * kPanel  ? 4 * kPanel
                     : columns > 4 * kPanel ? kPanel
                                            : kPanel / 3;
  if (columns <= tile) return body(0, columns);
  team.share((columns + tile - 1) / tile,
             [&](Index i) { body(i * tile, std::min(tile, columns - i * tile)); });
}

}  // namespace

BlockLu::BlockLu(Index size, Index block, const DenseKernels &kernels, const Team &team)
    : kernels_(kernels),
      team_(team),
      matrix_{nullptr, size, block},
      entries_(size * matrix_.pitch()),
      pivots_(size) {
  matrix_.data = entries_.data();
}

Block BlockLu::block(Index row, Index column) const {
  return {matrix_.column(column * matrix_.block) + row * matrix_.block, side(row), side(column),
          matrix_.pitch()};
}

// Right-looking: one thread factors a panel, and all update the columns on its right.
void BlockLu::factor_square(Block a, int *pivots) const {
  const Index n = a.rows;
  if (n <= 2 * kPanel) return kernels_.factor(a, pivots);  // too small to share
  for (Index first = 0; first < n; first += kPanel) {
    const Index width = std::min(kPanel, n - first);
    const Index end = first + width;
    kernels_.factor(part(a, first, first, n - first, width), pivots + first);
    for (Index i = first; i < end; ++i) pivots[i] += static_cast<int>(first);
    if (end == n) break;
    for_tiles(team_, n - end, [&](Index offset, Index count) {
      const Block tile = part(a, 0, end + offset, n, count);
      const Block top = part(tile, first, 0, width, count);
      swap_rows(tile, pivots, first, end);
      kernels_.solve_lower(part(a, first, first, width, width), top);
      kernels_.subtract_product(part(a, end, first, n - end, width), top,
                                part(tile, end, 0, n - end, count));
    });
  }
  const Index panels = (n - 1) / kPanel;
  team_.split(panels, 4, [&](Index i, int) {
    swap_rows(part(a, 0, i * kPanel, n, kPanel), pivots, (i + 1) * kPanel, n);
  });
}

void BlockLu::solve_square(Index i, Block b) const {
  swap_rows(b, &pivots_[i * matrix_.block], 0, b.rows);
  kernels_.solve_lower(block(i, i), b);
  kernels_.solve_upper(block(i, i), b);
}

void BlockLu::factor() {
  for (Index i = 0; i < blocks(); ++i) {
    factor_square(block(i, i), &pivots_[i * matrix_.block]);
    if (i + 1 == blocks()) break;
    for_tiles(team_, side(i + 1), [&](Index first, Index count) {
      const Block above = part(block(i, i + 1), 0, first, side(i), count);
      solve_square(i, above);
      kernels_.subtract_product(block(i + 1, i), above,
                                part(block(i + 1, i + 1), 0, first, side(i + 1), count));
    });
  }
}

void BlockLu::solve(double *x) const {
  const auto piece = [&](Index i) { return Block{x + i * matrix_.block, side(i), 1, side(i)}; };
  for (Index i = 0; i < blocks(); ++i) {
    if (i > 0) kernels_.subtract_product(block(i, i - 1), piece(i - 1), piece(i));
    solve_square(i, piece(i));
  }
  for (Index i = blocks() - 2; i >= 0; --i)
    kernels_.subtract_product(block(i, i + 1), piece(i + 1), piece(i));
}

}  // namespace wk
