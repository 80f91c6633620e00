// A short series that stands in for a long one while starts are screened.
#ifndef ARMALS_CORE_ESTIMATORS_MINIATURE_H_
#define ARMALS_CORE_ESTIMATORS_MINIATURE_H_

#include <optional>

#include "core/model/problem.h"
#include "core/monitor.h"

namespace armals {

// The impulse response of a long autoregression has the autocovariances of the whole
// series up to that order. Its sum of squares therefore has nearly the same minima,
// which a stretch cut from the series would not. Empty if it would not be much shorter.
std::optional<Problem> make_miniature(const Problem& problem, Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_ESTIMATORS_MINIATURE_H_
