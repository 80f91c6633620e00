// The package's estimators, reduced to what a simulation study records.
#ifndef ARMALS_CORE_STUDY_FITTER_H_
#define ARMALS_CORE_STUDY_FITTER_H_

#include <functional>

#include "core/estimators/estimator.h"
#include "core/minimax/settings.h"
#include "core/varma/fit.h"

namespace armals {

// Of the free coefficients.
struct Trial {
  Vector estimates;
  Vector standard_errors;
  bool converged = false;
  bool piled_up = false;  // an inverse MA root has a modulus of 0.99 or more
};

// Throws Error where a single fit would.
using Fitter = std::function<Trial(const MatrixView& sample, Monitor& monitor)>;

Fitter arima_fitter(const Specification& specification, const Method& method,
                    const Control& control, const Kernels& kernels);
Fitter minimax_fitter(const Specification& specification, const MinimaxSettings& settings,
                      bool paper_covariance, const Control& control,
                      const Kernels& kernels);
Fitter varma_fitter(const varma::Specification& specification, varma::Method method,
                    const Control& control, const Kernels& kernels);

}  // namespace armals

#endif  // ARMALS_CORE_STUDY_FITTER_H_
