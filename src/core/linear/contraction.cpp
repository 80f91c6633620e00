#include "core/linear/contraction.h"

#include <array>
#include <cmath>

#include "core/condition.h"
#include "core/estimators/two_stage.h"
#include "core/kernels/flush_subnormals.h"
#include "core/linear/lag_regression.h"
#include "core/model/polynomial.h"
#include "core/solvers/eigenvalues.h"
#include "core/solvers/linear_algebra.h"
#include "core/solvers/square_systems.h"
#include "core/squares/conditional_squares.h"

namespace armals {
namespace {

// With regressors X, residuals r and M = MA(B) - 1, a change v in the errors moves the
// coefficients by d = H^-1 (dX' r - X' M v) and the residuals by -M v - X d. H is half
// the Hessian of the sum of squares. So the Jacobian is banded plus low rank.
class ResidualJacobian {
 public:
  ResidualJacobian(LagRegression& regression, const LagCoefficients& fit,
                   Monitor& monitor)
      : problem_(regression.problem()), monitor_(monitor), rows_(regression.rows()) {
    const std::vector<const double*>& columns = regression.linearise(fit);
    residuals_ = VectorView(columns[0], rows_);
    regressors_.resize(rows_, length(columns) - 1);
    for (Index j = 0; j < regressors_.cols(); ++j) {
      regressors_.col(j) = VectorView(columns[j + 1], rows_);
    }
    std::vector<double> ma;
    expand(problem_.orders(), Side::kMa, fit.arma.data(), ma);
    ma_terms_ = sparse_terms(ma);

    // Column j holds the weights of v in entry j of dX' r - X' M v.
    Matrix loadings = Matrix::Zero(rows_, regressors_.cols());
    for (Index j = 0; j < regressors_.cols(); ++j) {
      for (Index k = 1; k < length(ma_terms_); ++k) {
        add_lead(-ma_terms_[k].weight, regressors_.col(j), ma_terms_[k].lag, loadings, j);
      }
    }
    Matrix hessian = cross_product(regressors_, regressors_);
    add_residual_terms(regression, fit, loadings, hessian);
    const Matrix inverse = invert_square(hessian);
    if (inverse.size() != hessian.size()) throw_singular();
    responses_ = product(loadings, inverse);
  }

  [[noreturn]] static void throw_singular() {
    throw Error("collinear",
                "The regression on the lagged series and errors is singular, so the "
                "residual map has no Jacobian.");
  }

  double spectral_radius() {
    return armals::spectral_radius(
        [this](const Vector& in, Vector& out) { apply(in, out); }, rows_);
  }

 private:
  void add_lead(double weight, const Vector& values, Index lead, Matrix& to,
                Index j) const {
    if (lead < rows_) to.col(j).head(rows_ - lead) += weight * values.tail(rows_ - lead);
  }

  // The parts that come from the regressors' own dependence on the errors and on the
  // other factor's coefficients.
  void add_residual_terms(LagRegression& regression, const LagCoefficients& fit,
                          Matrix& loadings, Matrix& hessian) const {
    const std::array<Factor, 4> factors = problem_.orders().factors();
    std::vector<Index> column(fit.arma.size(), -1);
    for (Index j = 0; j < length(problem_.free_arma()); ++j)
      column[problem_.free_arma()[j]] = j;
    for (Index f = 0; f < length(factors); ++f) {
      const Factor& own = factors[f];
      const Factor& other = factors[(f + 2) % 4];
      const double* values =
          (own.side == Side::kAr ? regression.series() : regression.errors()) +
          regression.first_row();
      for (Index i = 0; i < own.order; ++i) {
        const Index j = column[own.offset + i];
        for (Index k = 0; j >= 0 && k <= other.order; ++k) {
          const Index lag = (i + 1) * own.stride + k * other.stride;
          const Index partner = other.offset + k - 1;
          if (own.side == Side::kMa) {
            add_lead(k == 0 ? 1.0 : fit.arma[partner], residuals_, lag, loadings, j);
          }
          if (k > 0 && column[partner] >= 0) {
            hessian(j, column[partner]) -=
                own.sign() * residuals_.dot(VectorView(values - lag, rows_));
          }
        }
      }
    }
  }

  void apply(const Vector& in, Vector& out) {
    const Kernels& kernels = problem_.kernels();
    out.setZero();
    for (Index k = 1; k < length(ma_terms_) && ma_terms_[k].lag < rows_; ++k) {
      const Index lag = ma_terms_[k].lag;
      kernels.add_scaled(-ma_terms_[k].weight, in.data(), out.data() + lag, rows_ - lag);
    }
    for (Index j = 0; j < regressors_.cols(); ++j) {
      const double change = kernels.dot(responses_.col(j).data(), in.data(), rows_);
      kernels.add_scaled(-change, regressors_.col(j).data(), out.data(), rows_);
    }
    monitor_.spend(rows_ * (length(ma_terms_) + 2 * regressors_.cols()));
  }

  const Problem& problem_;
  Monitor& monitor_;
  Index rows_;
  Vector residuals_;
  Matrix regressors_;
  Matrix responses_;
  std::vector<LagTerm<double>> ma_terms_;
};

void require_regression(const Problem& problem) {
  if (problem.has_gaps()) {
    throw Error("missing_values",
                "`fit` has gaps, across which iterated OLS is not defined.");
  }
  require_conditional_rows(problem);
}

double radius_at_errors(LagRegression& regression, LagCoefficients& fit,
                        Monitor& monitor) {
  if (!regression.solve(fit)) ResidualJacobian::throw_singular();
  if (regression.problem().orders().ma_degree() == 0) return 0;
  return ResidualJacobian(regression, fit, monitor).spectral_radius();
}

}  // namespace

double contraction_at(const Problem& problem, const Vector& arma, const Vector& weights,
                      Monitor& monitor) {
  require_regression(problem);
  const FlushSubnormals flush;
  LagRegression regression(problem, weights, monitor);
  LagCoefficients fit{arma, 0};
  regression.recurse_errors(fit);
  return radius_at_errors(regression, fit, monitor);
}

std::vector<double> contraction_along(const Problem& problem, const Vector& weights,
                                      const Control& control, int steps,
                                      Monitor& monitor) {
  require_regression(problem);
  const FlushSubnormals flush;
  // A mean alone is the regression's constant, and the iteration starts without it.
  const bool mean_only = problem.regressors() == 1 && has_constant_regressor(problem);
  LagRegression regression(problem, mean_only ? Vector::Zero(1) : weights, monitor);
  set_long_ar_errors(regression, control, monitor);
  regression.set_first_row(problem.conditioning());
  LagCoefficients fit = regression.origin();
  std::vector<double> radii;
  while (length(radii) < steps) {
    radii.push_back(radius_at_errors(regression, fit, monitor));
    if (std::sqrt(regression.replace_errors(fit)) < kPublishedIolsTolerance) break;
  }
  return radii;
}

}  // namespace armals
