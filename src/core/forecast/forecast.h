// The future of an ARIMA series without regression terms, at given coefficients.
#ifndef ARMALS_CORE_FORECAST_FORECAST_H_
#define ARMALS_CORE_FORECAST_FORECAST_H_

#include "core/model/orders.h"
#include "core/monitor.h"
#include "core/types.h"

namespace armals {

struct History {
  Orders orders;
  Vector arma;
  VectorView series;  // NaN is a gap
};

struct Forecast {
  Vector mean;
  Vector variance;  // over the error variance
};

// Exact for a stationary AR part; otherwise conditional on the first values.
Forecast forecast(const History& history, Index horizon, Monitor& monitor);

// One continuation for each column of `shocks`, which are in the data's units. With
// only d + sD values of history, a path is a new draw from the model.
Matrix continue_series(const History& history, const MatrixView& shocks,
                       Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_FORECAST_FORECAST_H_
