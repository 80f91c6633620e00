// The convergence test of Kapetanios (2002, section 2): the spectral radius of the
// Jacobian of the map from the errors to the regression's residuals.
#ifndef ARMALS_CORE_LINEAR_CONTRACTION_H_
#define ARMALS_CORE_LINEAR_CONTRACTION_H_

#include <vector>

#include "core/control.h"
#include "core/model/problem.h"
#include "core/monitor.h"

namespace armals {

// At the errors of the ARMA recursion with these coefficients.
double contraction_at(const Problem& problem, const Vector& arma, const Vector& weights,
                      Monitor& monitor);

// At the errors that enter each step of the note's iteration, from the long
// autoregression's until they settle or `steps` are done.
std::vector<double> contraction_along(const Problem& problem, const Vector& weights,
                                      const Control& control, int steps,
                                      Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_LINEAR_CONTRACTION_H_
