// Sample autocovariances, and the autoregressions that they determine.
#ifndef ARMALS_CORE_MODEL_AUTOCOVARIANCE_H_
#define ARMALS_CORE_MODEL_AUTOCOVARIANCE_H_

#include <vector>

#include "core/kernels/kernels.h"
#include "core/monitor.h"
#include "core/types.h"

namespace armals {

// Sums of x[t] x[t + k stride] over n, for k = 0, ..., lags. No mean is removed.
Vector autocovariances(const Kernels& kernels, const double* x, Index n, Index lags,
                       Index stride, Monitor& monitor);

struct Autoregression {
  std::vector<double> polynomial;  // minus the AR coefficients
  std::vector<double> variances;   // of the errors at each order, from zero
};

// Levinson's recursion. The higher coefficients are zero if a lower order is exact.
Autoregression yule_walker(const Vector& covariances, Index order);

// The first `count` coefficients of 1 / polynomial, from lag zero.
Vector inverse_series(const Kernels& kernels, const std::vector<double>& polynomial,
                      Index count);

}  // namespace armals

#endif  // ARMALS_CORE_MODEL_AUTOCOVARIANCE_H_
