// The errors that objective (8) is taken over, with or without back-forecasting.
#ifndef ARMALS_CORE_MINIMAX_ERRORS_H_
#define ARMALS_CORE_MINIMAX_ERRORS_H_

#include <vector>

#include "core/minimax/surface.h"
#include "core/model/polynomial.h"

namespace armals {

// The differenced time of the first error. Back-forecasting makes conditioning on the
// AR part's lags needless.
Index first_error(const Problem& problem, bool backcast);

class ErrorSeries {
 public:
  ErrorSeries(const Problem& problem, bool backcast, Monitor& monitor);

  // Valid until the next call. Back-forecasting needs a stationary AR part.
  const Vector& at(const Parameters& parameters);

 private:
  using Terms = std::vector<LagTerm<double>>;
  void back_forecast(const Parameters& parameters);

  const Problem& problem_;
  bool backcast_;
  Monitor& monitor_;
  ConditionalSquares squares_;
  Vector errors_;
  Vector series_;
  Vector shocks_;
};

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_ERRORS_H_
