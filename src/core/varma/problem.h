// The data of a vector model, checked and brought to units that do not depend on theirs.
#ifndef ARMALS_CORE_VARMA_PROBLEM_H_
#define ARMALS_CORE_VARMA_PROBLEM_H_

#include <string>
#include <vector>

#include "core/solvers/column_products.h"
#include "core/varma/model.h"

namespace armals::varma {

// A row for each time. NaN marks a missing value.
struct Data {
  MatrixView series;
  MatrixView regressors;
};

struct Specification {
  Restrictions restrictions;  // without a constant
  bool has_mean = true;
  bool diagonal_sigma = false;
  bool warn_if_unidentified = false;
  // For messages; a number stands in for a name that is not there.
  std::vector<std::string> series_names;
  std::vector<std::string> regressor_names;
};

// Each series is its least-squares residual on the mean and the regressors, scaled to
// mean square one. The `basis` spans those regressors, the mean first, with orthogonal
// columns of mean square one; its `weights` have a row for each series. A vector of
// parameters holds those of the restrictions, then the weights column by column.
class Problem {
 public:
  // Throws Error if the data cannot be used.
  Problem(const Data& data, const Specification& specification,
          const ColumnProducts& products);

  const Specification& specification() const { return specification_; }
  const ColumnProducts& products() const { return products_; }
  Monitor& monitor() const { return products_.monitor(); }
  const Restrictions& restrictions() const { return restrictions_; }
  // With a constant in place of the mean, which makes the conditional model linear in it.
  const Restrictions& linear_restrictions() const { return linear_restrictions_; }
  const Shape& shape() const { return restrictions_.shape; }
  Index rows() const { return series_.rows(); }
  Index parameters() const {
    return restrictions_.parameters + shape().series * basis_.cols();
  }
  Index observations() const { return observations_; }
  bool has_gaps() const { return observations_ < series_.size(); }

  const Matrix& series() const { return series_; }
  // With straight lines across the gaps, for starting values.
  const Matrix& filled_series() const { return has_gaps() ? filled_ : series_; }
  const Matrix& basis() const { return basis_; }
  Matrix basis_without_mean() const {
    return basis_.rightCols(basis_.cols() - (specification_.has_mean ? 1 : 0));
  }
  const Vector& scale() const { return scale_; }
  std::string series_label(Index series) const;

  Vector to_data_units(const Vector& parameters) const;
  void covariance_to_data_units(Matrix& covariance) const;

 private:
  void build_basis(const Data& data);
  void standardise(Index series);
  void require_independent_series() const;
  Vector units() const;

  const Specification& specification_;
  const ColumnProducts& products_;
  Restrictions restrictions_;
  Restrictions linear_restrictions_;
  Matrix series_;
  Matrix filled_;
  Matrix basis_;
  Matrix from_basis_;     // takes a series' weights to its regression coefficients
  Matrix least_squares_;  // the weights that were taken out, in the data's units
  Vector scale_;
  Index observations_ = 0;
};

// `series` less the columns of `basis` times the weights that end `parameters`.
Matrix regression_errors(const Matrix& series, const Matrix& basis,
                         const Vector& parameters);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_PROBLEM_H_
