// The ARMA step of the regression estimators (Kapetanios 2002, section 2).
#ifndef ARMALS_CORE_VARMA_LINEAR_H_
#define ARMALS_CORE_VARMA_LINEAR_H_

#include "core/varma/estimator.h"

namespace armals::varma {

enum class LinearMethod { kTwoStage, kIterated };

// For `series` from which any regressors have been taken out. The parameters are those
// of the problem's linear restrictions.
Estimate fit_lags(const Problem& problem, const Matrix& series, LinearMethod method,
                  const Control& control);

// What each equation's sum of squares is multiplied by.
Vector equation_weights(const Problem& problem, const Control& control);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_LINEAR_H_
