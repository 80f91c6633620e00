// Large-sample covariances of the linear estimators.
//
// Let z[j] be the lag-j autocorrelation of the true errors, and G[j, k] the weight of
// the error j steps back in the derivative of a residual in coefficient k. To first
// order each estimator's error d solves W'(z - G d) = 0 for instruments W of its own.
// The z are independent with variance 1 / n, so d has the sandwich covariance
// (W'G)^-1 W'W (G'W)^-1 / n. Least squares has W = G, which is the best choice.
#ifndef ARMALS_CORE_INFERENCE_INSTRUMENTS_H_
#define ARMALS_CORE_INFERENCE_INSTRUMENTS_H_

#include "core/model/problem.h"
#include "core/monitor.h"

namespace armals {

enum class Instruments {
  kEfficient,         // G
  kFirstLags,         // the first p + q of the z
  kAutocorrelations,  // Bartlett's weights for the series' first p + q autocorrelations
  kRegressors,        // the lagged series and errors
  kTwoStage,          // the same, allowing for errors from a long autoregression
};

// Of the free ARMA coefficients; all NaN where it does not exist. Given the problem's
// size() `residuals`, it allows their variance to change over time.
Matrix instrument_covariance(const Problem& problem, const Vector& arma, Instruments kind,
                             Monitor& monitor, const double* residuals = nullptr);

}  // namespace armals

#endif  // ARMALS_CORE_INFERENCE_INSTRUMENTS_H_
