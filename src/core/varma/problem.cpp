#include "core/varma/problem.h"

#include <cmath>

#include "core/condition.h"
#include "core/solvers/linear_algebra.h"
#include "core/solvers/square_systems.h"

namespace armals::varma {
namespace {

// What is left of a column below this share of its size is rounding error.
constexpr double kRounding = 64 * kEpsilon;
constexpr double kCollinear = 1e-12;  // as a share of a sum of squares
// The variances of coefficients go with the squared ratio of two scales.
constexpr double kLargestScale = 1e150;

std::string label(const std::vector<std::string>& names, Index j) {
  return j < length(names) ? "`" + names[j] + "`" : std::to_string(j + 1);
}

double root_mean_square(const Vector& values, Index count) {
  const double largest = values.cwiseAbs().maxCoeff();
  if (largest == 0) return 0;
  return largest *
         std::sqrt((values / largest).squaredNorm() / static_cast<double>(count));
}

Matrix interpolate(Matrix series) {
  for (Index j = 0; j < series.cols(); ++j) {
    Index known = -1;
    for (Index t = 0; t <= series.rows(); ++t) {
      if (t < series.rows() && std::isnan(series(t, j))) continue;
      const double from = known < 0 ? 0 : series(known, j);
      const double to = t < series.rows() ? series(t, j) : 0;
      const double slope = (to - from) / static_cast<double>(t - known);
      for (Index s = known + 1; s < t; ++s) {
        series(s, j) = from + slope * static_cast<double>(s - known);
      }
      known = t;
    }
  }
  return series;
}

}  // namespace

Problem::Problem(const Data& data, const Specification& specification,
                 const ColumnProducts& products)
    : specification_(specification),
      products_(products),
      restrictions_(specification.restrictions),
      series_(data.series) {
  const Index m = shape().series;
  build_basis(data);
  scale_.resize(m);
  least_squares_.setZero(m, basis_.cols());
  for (Index j = 0; j < m; ++j) standardise(j);
  if (scale_.maxCoeff() > kLargestScale * scale_.minCoeff()) {
    throw Error("too_large",
                "The scales of the series in `x` differ by more than a factor of 1e150. "
                "Rescale them.");
  }
  require_independent_series();
  if (has_gaps()) filled_ = interpolate(series_);
  for (Index j = 0; j < restrictions_.fixed.cols(); ++j) {
    restrictions_.fixed.col(j).array() *= scale_[j % m] / scale_.array();
  }
  linear_restrictions_ =
      specification.has_mean ? restrictions_.with_constant() : restrictions_;
}

std::string Problem::series_label(Index series) const {
  return "Series " + label(specification_.series_names, series) + " of `x`";
}

// Gram-Schmidt, twice over. A row that lacks a regressor is zero, and missing in every
// series.
void Problem::build_basis(const Data& data) {
  const Index first = specification_.has_mean ? 1 : 0;
  const Index count = first + data.regressors.cols();
  basis_.setOnes(rows(), count);
  basis_.rightCols(count - first) = data.regressors;
  Index known = rows();
  for (Index t = 0; t < rows() && count > first; ++t) {
    if (!basis_.row(t).hasNaN()) continue;
    basis_.row(t).setZero();
    series_.row(t).setConstant(kMissing);
    --known;
  }
  Matrix upper = Matrix::Zero(count, count);
  for (Index j = 0; j < count; ++j) {
    const double before = root_mean_square(basis_.col(j), known);
    for (Index pass = 0; pass < 2 * j; ++pass) {
      const Index i = pass % j;
      const double part = basis_.col(i).dot(basis_.col(j)) / static_cast<double>(known);
      basis_.col(j) -= part * basis_.col(i);
      upper(i, j) += part;
    }
    monitor().spend(4 * j * rows());
    upper(j, j) = root_mean_square(basis_.col(j), known);
    if (!(upper(j, j) > kCollinear * before)) {
      throw Error("collinear", "Column " +
                                   label(specification_.regressor_names, j - first) +
                                   " of `xreg` is zero, or a combination of the mean and "
                                   "the columns before it. Remove it.");
    }
    basis_.col(j) /= upper(j, j);
  }
  from_basis_ = solve_upper_triangular(upper, Matrix::Identity(count, count));
}

void Problem::standardise(Index series) {
  const Vector observed =
      series_.col(series).array().isNaN().select(0.0, Vector::Ones(rows()));
  const auto count = static_cast<Index>(observed.sum());
  observations_ += count;
  Vector values = (observed.array() > 0).select(series_.col(series), 0.0);
  const double before = root_mean_square(values, count);
  const Matrix basis = basis_.array().colwise() * observed.array();
  const Matrix inverse =
      invert_if_well_determined(products_.gram(columns_of(basis), rows()), kCollinear);
  if (inverse.rows() < basis.cols()) {
    throw Error("collinear", series_label(series) +
                                 " is observed only where the columns of `xreg` are "
                                 "linearly dependent.");
  }
  for (int pass = 0; pass < 2 && basis.cols() > 0; ++pass) {
    const Matrix weights = product(inverse, cross_product(basis, values));
    values -= product(basis, weights);
    least_squares_.row(series) += weights.transpose();
  }
  const double scale = root_mean_square(values, count);
  if (before < kLargestScale && !(scale > kRounding * before)) {
    throw Error("collinear",
                series_label(series) + " is constant" +
                    (basis.cols() > 1 ? ", or wholly explained by `xreg`" : "") +
                    ". Remove it.");
  }
  if (!(before < kLargestScale && scale > 1 / kLargestScale)) {
    throw Error("too_large", series_label(series) +
                                 " has a scale outside 1e-150 to 1e150. Rescale it.");
  }
  scale_[series] = scale;
  series_.col(series) = (observed.array() > 0).select(values / scale, kMissing);
}

// Gaps give the series different centres, so the basis enters the check again.
void Problem::require_independent_series() const {
  const Index first = basis_.cols();
  Matrix all(rows(), first + series_.cols());
  all.leftCols(first) = basis_;
  all.rightCols(series_.cols()) = series_;
  Index complete = rows();
  for (Index t = 0; t < rows() && has_gaps(); ++t) {
    if (!series_.row(t).hasNaN()) continue;
    all.row(t).setZero();
    --complete;
  }
  if (complete <= all.cols()) return;
  const Matrix root = lower_root(products_.gram(columns_of(all), rows()), kCollinear);
  for (Index j = 0; j < series_.cols(); ++j) {
    if (root(first + j, first + j) > 0) continue;
    throw Error("collinear",
                series_label(j) +
                    " is a copy or a linear combination of the series before "
                    "it. Remove it.");
  }
}

Vector Problem::units() const {
  const Index m = shape().series;
  Vector units(parameters());
  for (const Cell& cell : restrictions_.cells) {
    units[cell.parameter] = scale_[cell.row] / scale_[cell.column % m];
  }
  for (Index j = restrictions_.parameters; j < units.size(); j += m) {
    units.segment(j, m) = scale_;
  }
  return units;
}

Vector Problem::to_data_units(const Vector& parameters) const {
  Vector result = parameters.cwiseProduct(units());
  Eigen::Map<Matrix> weights(result.data() + restrictions_.parameters, shape().series,
                             basis_.cols());
  weights = product(weights + least_squares_, from_basis_.transpose());
  return result;
}

void Problem::covariance_to_data_units(Matrix& covariance) const {
  const Index m = shape().series;
  const Index first = restrictions_.parameters;
  const Vector unit = units();
  for (int side = 0; side < 2; ++side) {
    for (Index j = 0; j < unit.size(); ++j) covariance.col(j) *= unit[j];
    // `from_basis_` is upper triangular, so each block needs only later ones.
    for (Index a = 0; a < basis_.cols(); ++a) {
      auto block = covariance.middleCols(first + a * m, m);
      block *= from_basis_(a, a);
      for (Index b = a + 1; b < basis_.cols(); ++b) {
        block += from_basis_(a, b) * covariance.middleCols(first + b * m, m);
      }
    }
    if (side == 0) covariance.transposeInPlace();
  }
}

Matrix regression_errors(const Matrix& series, const Matrix& basis,
                         const Vector& parameters) {
  if (basis.cols() == 0) return series;
  const MatrixView weights(parameters.tail(series.cols() * basis.cols()).data(),
                           series.cols(), basis.cols());
  return series - product(basis, weights.transpose());
}

}  // namespace armals::varma
