#include "core/estimators/two_stage.h"

#include <algorithm>
#include <cmath>

#include "core/estimators/estimator.h"
#include "core/linear/completion.h"
#include "core/linear/long_autoregression.h"

namespace armals {
namespace {

template <class Stage>
Estimate estimate_two_stage(Stage stage, Instruments instruments, const Problem& problem,
                            const Control& control, Monitor& monitor) {
  return complete_linear(problem, control, monitor, instruments,
                         [&](LagRegression& regression, Estimate& estimate) {
                           const LagCoefficients fit =
                               stage(regression, control, monitor);
                           estimate.arma = fit.arma;
                           return fit.constant;
                         });
}

}  // namespace

void set_long_ar_errors(LagRegression& regression, const Control& control,
                        Monitor& monitor) {
  const Problem& problem = regression.problem();
  const Orders& orders = problem.orders();
  const Index n = problem.size();
  const Index q = orders.ma_degree();
  const Index spare = n - problem.free_parameters() - 1;
  // The note leaves the order open; p reproduces its tables.
  Index order = orders.ar_degree();
  if (control.long_ar) {
    order = checked_long_order(*control.long_ar, 0, spare);
  } else if (!control.as_published && q > 0) {
    const Index least = orders.ar_degree() + q + orders.period * orders.seasonal_ma +
                        static_cast<Index>(std::log(static_cast<double>(n))) - 1;
    order = choose_long_order(problem, regression.series(), least,
                              std::min(std::max(n / 4, order + 1), spare), monitor);
  }
  long_ar_residuals(problem, regression.series(), order, regression.has_constant(),
                    regression.errors(), monitor);
  // Rows that lack some lagged errors are left out, if the series can afford it.
  const bool affordable = !control.as_published && 2 * (order + q) <= spare;
  regression.set_first_row(
      q == 0 ? problem.conditioning()
             : std::max(problem.conditioning(), affordable ? order + q : order));
}

LagCoefficients hannan_rissanen(LagRegression& regression, const Control& control,
                                Monitor& monitor) {
  set_long_ar_errors(regression, control, monitor);
  LagCoefficients fit = regression.origin();
  regression.subtract_errors(control.subtract_errors);
  regression.solve(fit);
  regression.subtract_errors(false);
  return fit;
}

// The second form's disturbance is the MA filter of the long autoregression's mistakes.
LagCoefficients koreisha_pukkila(LagRegression& regression, const Control& control,
                                 Monitor& monitor) {
  const Problem& problem = regression.problem();
  Control first_stage = control;
  first_stage.subtract_errors = problem.orders().ma_degree() > 0;
  if (control.as_published && !control.long_ar) {
    // With order p the second form is an identity, so this takes the root of n.
    const auto root = static_cast<Index>(std::sqrt(static_cast<double>(problem.size())));
    first_stage.long_ar =
        static_cast<int>(std::min(std::max(root, problem.orders().ar_degree() + 1),
                                  problem.size() - problem.free_parameters() - 1));
  }
  LagCoefficients fit = hannan_rissanen(regression, first_stage, monitor);
  if (!first_stage.subtract_errors) return fit;
  regression.subtract_errors(true);
  regression.use_gls(fit.arma);
  regression.solve(fit);
  regression.subtract_errors(false);
  regression.use_gls({});
  return fit;
}

Estimate estimate_hr(const Problem& problem, const Control& control, Monitor& monitor) {
  return estimate_two_stage(hannan_rissanen, Instruments::kTwoStage, problem, control,
                            monitor);
}

Estimate estimate_kp(const Problem& problem, const Control& control, Monitor& monitor) {
  return estimate_two_stage(koreisha_pukkila, Instruments::kEfficient, problem, control,
                            monitor);
}

}  // namespace armals
