// Tests for the number of differences. A series here has no gaps.
#ifndef ARMALS_CORE_SELECT_DIFFERENCES_H_
#define ARMALS_CORE_SELECT_DIFFERENCES_H_

#include "core/types.h"

namespace armals {

Vector differenced(const Vector& series, Index lag);

// The KPSS statistic for stationarity about a level; zero for a constant series.
double kpss_statistic(const Vector& series);

// Whether KPSS rejects stationarity of a series that has `taken` differences already.
bool needs_difference(const Vector& series, Index taken);

// Whether the detrended series repeats itself enough for a seasonal difference to
// lower its variance, and significantly so.
bool needs_seasonal_difference(const Vector& series, Index period);

}  // namespace armals

#endif  // ARMALS_CORE_SELECT_DIFFERENCES_H_
