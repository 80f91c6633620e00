// Least squares over all equations at once, under the restrictions.
#ifndef ARMALS_CORE_VARMA_REGRESSION_H_
#define ARMALS_CORE_VARMA_REGRESSION_H_

#include <vector>

#include "core/solvers/linear_algebra.h"
#include "core/varma/design.h"

namespace armals::varma {

// Equations with the same free columns share one factorisation, and the few parameters
// that several equations have in common are solved from a Schur complement. So no matrix
// is larger than the Gram matrix of one equation.
class Regression {
 public:
  // `weights` multiply the equations' sums of squares. They matter only to the common
  // parameters. The design must outlive this object.
  Regression(const Design& design, const Restrictions& restrictions, Vector weights,
             const ColumnProducts& products);

  // The parameters for the design's present errors. NaN if those are not finite.
  Vector fit();
  // The change of the parameters for these cross-products, of the equations' responses
  // (in rows) with the regressors.
  Vector step(const Matrix& cross_products) const;
  // The inverse of the normal equations' matrix, times each column of `right`.
  Matrix solve(Matrix right) const;

  // The sums of squares that this change of the parameters explains, as shares of those
  // of each equation's errors, added up.
  double share_explained(const Vector& change, const Matrix& errors) const;

  const Matrix& gram() const { return gram_; }
  const Vector& weights() const { return weights_; }
  // Each distinct set of columns that some equation has to itself.
  std::vector<std::vector<Index>> column_sets() const;

 private:
  struct Group {
    std::vector<Index> columns;
    Cholesky cholesky;
  };
  struct Equation {
    Index group = 0;
    std::vector<Index> parameters;  // one for each column of the group
    std::vector<Cell> common;       // numbered by their place in `common_`
    Matrix dependence;              // of the common regressors on the group's
  };

  void update_gram();
  bool factorise(double ridge);

  const Design& design_;
  const Restrictions& restrictions_;
  Vector weights_;
  const ColumnProducts& products_;
  std::vector<Group> groups_;
  std::vector<Equation> equations_;
  std::vector<Index> common_;
  Cholesky common_cholesky_;
  Matrix gram_;
  Matrix moments_;  // of the responses, in rows, with the regressors
};

Matrix submatrix(const Matrix& matrix, const std::vector<Index>& rows,
                 const std::vector<Index>& columns);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_REGRESSION_H_
