// The convergence test of Kapetanios (2002, section 2) for vector models: the spectral
// radius of the Jacobian of the map from the errors to the regression's residuals.
#ifndef ARMALS_CORE_VARMA_CONTRACTION_H_
#define ARMALS_CORE_VARMA_CONTRACTION_H_

#include <vector>

#include "core/control.h"
#include "core/varma/problem.h"

namespace armals::varma {

// The problem has no regressors. `errors` are in the data's units, for the rows after the
// first p.
double contraction_at(const Problem& problem, const Matrix& errors,
                      const Control& control);

// At the errors that enter each step of the note's iteration, from the long
// autoregression's until they settle or `steps` are done.
std::vector<double> contraction_along(const Problem& problem, const Control& control,
                                      int steps);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_CONTRACTION_H_
