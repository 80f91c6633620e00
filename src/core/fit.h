// From a prepared problem to everything that a fit reports, for any method.
#ifndef ARMALS_CORE_FIT_H_
#define ARMALS_CORE_FIT_H_

#include <string>
#include <vector>

#include "core/estimators/estimator.h"

namespace armals {

// In the data's units.
struct Fit {
  Vector coefficients;
  Matrix covariance;  // of the free coefficients
  double variance = 0;
  double objective = 0;
  double log_likelihood = kMissing;
  Estimate estimate;  // in the problem's units, with the diagnostics
};

Fit fit_arima(const Problem& problem, const Method& method, const Control& control,
              Monitor& monitor);
// The second half of fit_arima(), for estimators that have settings of their own.
Fit complete_fit(const Problem& problem, Estimate found, const Control& control,
                 Monitor& monitor);

// Writes one residual for each of the sample's `rows`: zero where the method conditions
// on the observation, and NaN where it is missing.
void write_residuals(const Problem& problem, const Estimate& estimate, Index rows,
                     double* residuals, Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_FIT_H_
