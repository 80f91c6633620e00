// Forecasts, simulated paths and impulse responses of a vector process without a mean.
// Rows are times, and everything is in the data's units.
#ifndef ARMALS_CORE_VARMA_PATHS_H_
#define ARMALS_CORE_VARMA_PATHS_H_

#include "core/solvers/column_products.h"
#include "core/varma/model.h"

namespace armals::varma {

// The path that these errors drive, with all earlier values and errors zero.
Matrix simulate(const Process& process, const Matrix& shocks, Monitor& monitor);

// The normal distribution of the state that follows some history. An empty history gives
// the stationary distribution. A process that has none is conditioned on its first p
// rows; if there are fewer, the state is zero.
struct Outlook {
  Outlook(const Process& process, const Matrix& history, const ColumnProducts& products);
  Vector mean;
  Matrix root;  // times its transpose, the variance
};

// The path from the state mean + root * normals.
Matrix simulate(const Process& process, const Outlook& outlook, const Vector& normals,
                const Matrix& shocks, Monitor& monitor);

// The path that starts with the rows of `start` and has no errors before the `shocks`.
Matrix continue_path(const Process& process, const Matrix& start, const Matrix& shocks,
                     Monitor& monitor);

struct Forecast {
  Matrix mean;
  Matrix standard_error;
};

Forecast forecast(const Process& process, const Matrix& history, Index horizon,
                  const ColumnProducts& products);

// Column i + m j holds the response of series i to shock j, at steps 0 to `horizon`.
// Orthogonal shocks are the columns of the Cholesky factor of sigma.
Matrix impulse_responses(const Process& process, Index horizon, bool orthogonal,
                         Monitor& monitor);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_PATHS_H_
