// Products of long columns, by the kernels and in pieces that fit the cache. The columns
// may overlap, as the lags of a series do.
#ifndef ARMALS_CORE_SOLVERS_COLUMN_PRODUCTS_H_
#define ARMALS_CORE_SOLVERS_COLUMN_PRODUCTS_H_

#include <vector>

#include "core/kernels/kernels.h"
#include "core/monitor.h"
#include "core/types.h"

namespace armals {

using Columns = std::vector<const double*>;

// The columns of `matrix`, from `first_row` down.
Columns columns_of(const Matrix& matrix, Index first_row = 0);

class ColumnProducts {
 public:
  ColumnProducts(const Kernels& kernels, Monitor& monitor)
      : kernels_(kernels), monitor_(monitor) {}

  // The transpose of a, times b.
  Matrix cross(const Columns& a, const Columns& b, Index rows) const;
  Matrix cross(const Matrix& a, const Matrix& b) const;
  Matrix gram(const Columns& a, Index rows) const;
  Matrix times(const Matrix& a, const Matrix& b) const;
  // Column i of the result is the sum of weights(i, j) times column j.
  Matrix combine(const Columns& columns, const Matrix& weights, Index rows) const;

  const Kernels& kernels() const { return kernels_; }
  Monitor& monitor() const { return monitor_; }

 private:
  void add_cross(const Columns& a, const Columns& b, Index rows, bool upper_only,
                 Matrix& sums) const;

  const Kernels& kernels_;
  Monitor& monitor_;
};

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_COLUMN_PRODUCTS_H_
