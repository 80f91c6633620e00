// The one entry to the vector estimators. It is safe to call from threads.
#ifndef ARMALS_CORE_VARMA_FIT_H_
#define ARMALS_CORE_VARMA_FIT_H_

#include <string>
#include <vector>

#include "core/condition.h"
#include "core/control.h"
#include "core/varma/problem.h"

namespace armals::varma {

enum class Method { kIols, kHr, kCss, kMl };

// Throws Error if there is no such method.
Method find_method(const std::string& name);

// In the data's units.
struct Fit {
  // The parameters of the restrictions; then the mean and each regressor's coefficient,
  // one for each series.
  Vector coefficients;
  Matrix covariance;  // empty without control.with_covariance; NaN if it does not exist
  Process process;
  // Zero in the `conditioning` rows, and NaN in the gaps.
  Matrix residuals;
  Index conditioning = 0;
  double log_determinant = 0;  // of sigma
  // Missing without control.with_likelihood, or if the process is not stationary.
  double log_likelihood = kMissing;
  double ar_radius = 0;
  double ma_radius = 0;
  bool converged = true;
  int iterations = 0;
  std::vector<Warning> warnings;
};

// Throws Error if the data cannot be used, or the model is too large for them.
Fit fit_varma(const Data& data, const Specification& specification, Method method,
              const Control& control, Monitor& monitor,
              const Kernels& kernels = fastest_kernels());

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_FIT_H_
