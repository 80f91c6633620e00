// Selection in linear time.
#ifndef ARMALS_CORE_SOLVERS_ORDER_STATISTIC_H_
#define ARMALS_CORE_SOLVERS_ORDER_STATISTIC_H_

#include <vector>

#include "core/types.h"

namespace armals {

// k counts from one. No value may be NaN.
double kth_largest(const Vector& values, Index k, std::vector<double>& workspace);

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_ORDER_STATISTIC_H_
