// The entries of dD/de. A triad adds the outer product of its hats and the slopes of its G.
#include "schemes/logarithmic/kernels/bracket.hpp"
#include "schemes/logarithmic/sweep.hpp"

namespace wk {

// Only the columns from `first` to `end` are written. A stencil has kCorners points.
template <int kCorners>
void Sweep::add_columns(const Fields &fields, double factor, const BandView &matrix, Index first,
                        Index end) const {
  struct Column {
    double *entries;
    std::int32_t first_row, end_row;
  };
  std::vector<Column> columns(matrix.size, {nullptr, 0, 0});
  for (Index j = first; j < end; ++j) {
    columns[j] = {matrix.column(j), static_cast<std::int32_t>(matrix.first_row(j)),
                  static_cast<std::int32_t>(matrix.end_row(j))};
  }
  triads_.for_each(0, triads_.items(), [&](const Triad &triad) {
    std::int32_t nodes[3][kCorners];
    std::int32_t low[3];
    std::int32_t high[3];
    bool wanted = false;
    const Fields::Sample legs[3] = {fields.sample(triad, 0), fields.sample(triad, 1),
                                    fields.sample(triad, 2)};
    for (int l = 0; l < 3; ++l) {
      for (int c = 0; c < kCorners; ++c) nodes[l][c] = node_at_[legs[l].at[c]];
      low[l] = *std::min_element(nodes[l], nodes[l] + kCorners);
      high[l] = *std::max_element(nodes[l], nodes[l] + kCorners);
      wanted |= high[l] >= first && low[l] < end;
    }
    if (!wanted) return;
    const Bracket<double> bracket{
        1 - triad.r3, triad.r3, c_ * triad.omega, {legs[0].e, legs[1].e, legs[2].e}};
    const double weight = factor * triad.weight;
    double shares[3][kCorners];
    for (int l = 0; l < 3; ++l) {
      for (int c = 0; c < kCorners; ++c) shares[l][c] = weight * bracket.share(l) * legs[l].hats[c];
    }
    for (int from = 0; from < 3; ++from) {
      for (int c = 0; c < kCorners; ++c) {
        const Column column = columns[nodes[from][c]];
        const double slope = bracket.slope(from) * legs[from].slopes[c];
        for (int l = 0; l < 3; ++l) {
          if (high[l] < column.first_row || low[l] >= column.end_row) continue;
          const bool whole = low[l] >= column.first_row && high[l] < column.end_row;
          for (int corner = 0; corner < kCorners; ++corner) {
            const std::int32_t row = nodes[l][corner];
            if (whole || (row >= column.first_row && row < column.end_row))
              column.entries[row] += slope * shares[l][corner];
          }
        }
      }
    }
  });
}

void Sweep::add_jacobian(const Fields &fields, double factor, const BandView &matrix) const {
  const auto parts = static_cast<int>(parts_.size());
  team_.run(parts, [&](int part) {
    const Index first = matrix.size * part / parts;
    const Index end = matrix.size * (part + 1) / parts;
    const auto add = canvas_.stencil() == 2
                         ? (canvas_.line() ? &Sweep::add_columns<2> : &Sweep::add_columns<4>)
                         : (canvas_.line() ? &Sweep::add_columns<6> : &Sweep::add_columns<36>);
    (this->*add)(fields, factor, matrix, first, end);
  });
}

}  // namespace wk
