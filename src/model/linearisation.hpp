// The Jacobian dQ/df, for implicit steps.
#pragma once

#include <algorithm>

#include "support/memory.hpp"

namespace wk {

// A square matrix by columns, cut into blocks. It holds the blocks on the diagonal and next to it,
// so with a single block it is dense.
struct BandView {
  Index pitch() const { return block < size ? 3 * block : size; }
  Index first_row(Index column) const { return std::max<Index>(0, (column / block - 1) * block); }
  Index end_row(Index column) const { return std::min(size, (column / block + 2) * block); }
  // Valid from first_row to end_row.
  double *column(Index j) const { return data + (j * pitch() - first_row(j)); }

  double *data;
  Index size, block;
};

// All calls are collective, and give whole results.
class Linearisation {
 public:
  // Later calls refer to this f.
  virtual void linearise(const double *f) = 0;
  virtual void multiply(const double *change, double *result) = 0;
  // Exact if the matrix is dense. Otherwise the entries may lack small parts.
  virtual void assemble(const BandView &matrix) = 0;

 protected:
  ~Linearisation() = default;
};

}  // namespace wk
