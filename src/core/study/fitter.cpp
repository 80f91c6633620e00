#include "core/study/fitter.h"

#include <cmath>
#include <utility>

#include "core/fit.h"
#include "core/kernels/flush_subnormals.h"
#include "core/minimax/minimax.h"
#include "core/minimax/sandwich.h"
#include "core/model/polynomial.h"

namespace armals {
namespace {

constexpr double kPileUp = 0.99;

Problem univariate_problem(const MatrixView& sample, const Specification& specification,
                           const Kernels& kernels) {
  return {{{sample.data(), sample.rows()}, {nullptr, sample.rows(), 0}},
          specification,
          kernels};
}

Trial as_trial(const Specification& specification, const Fit& fit) {
  Trial trial{
      Vector(fit.covariance.rows()), fit.covariance.diagonal().cwiseSqrt(),
      fit.estimate.converged,
      !roots_within(specification.orders, Side::kMa, fit.estimate.arma.data(), kPileUp)};
  for (Index j = 0, k = 0; j < fit.coefficients.size(); ++j) {
    if (std::isnan(specification.fixed[j])) trial.estimates[k++] = fit.coefficients[j];
  }
  return trial;
}

}  // namespace

Fitter arima_fitter(const Specification& specification, const Method& method,
                    const Control& control, const Kernels& kernels) {
  return [=, &kernels](const MatrixView& sample, Monitor& monitor) {
    const Problem problem = univariate_problem(sample, specification, kernels);
    return as_trial(specification, fit_arima(problem, method, control, monitor));
  };
}

Fitter minimax_fitter(const Specification& specification, const MinimaxSettings& settings,
                      bool paper_covariance, const Control& control,
                      const Kernels& kernels) {
  return [=, &kernels](const MatrixView& sample, Monitor& monitor) {
    const Problem problem = univariate_problem(sample, specification, kernels);
    if (problem.scale() == 0) throw Error("perfect_fit", "The sample has no errors.");
    const FlushSubnormals flush;
    Control own = control;
    own.with_covariance = !paper_covariance;
    Estimate estimate = estimate_minimax(problem, settings, own, monitor);
    if (paper_covariance) {
      estimate.covariance = minimax_covariance(problem, settings, control.backcast,
                                               {estimate.arma, estimate.weights},
                                               MinimaxCovariance::kPaper, monitor)
                                .covariance;
    }
    return as_trial(specification,
                    complete_fit(problem, std::move(estimate), control, monitor));
  };
}

Fitter varma_fitter(const varma::Specification& specification, varma::Method method,
                    const Control& control, const Kernels& kernels) {
  return [=, &kernels](const MatrixView& sample, Monitor& monitor) {
    const varma::Fit fit =
        varma::fit_varma({sample, {nullptr, sample.rows(), 0}}, specification, method,
                         control, monitor, kernels);
    return Trial{fit.coefficients, fit.covariance.diagonal().cwiseSqrt(), fit.converged,
                 fit.ma_radius >= kPileUp};
  };
}

}  // namespace armals
