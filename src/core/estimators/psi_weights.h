#ifndef ARMALS_CORE_ESTIMATORS_PSI_WEIGHTS_H_
#define ARMALS_CORE_ESTIMATORS_PSI_WEIGHTS_H_

#include "core/control.h"
#include "core/model/problem.h"
#include "core/monitor.h"

namespace armals {

// Galbraith and Zinde-Walsh's ARMA coefficients for `series`, admissible or not.
Vector gzw_coefficients(const Problem& problem, const double* series,
                        const Control& control, Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_ESTIMATORS_PSI_WEIGHTS_H_
