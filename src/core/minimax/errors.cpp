#include "core/minimax/errors.h"

#include <algorithm>
#include <cmath>

namespace armals {
namespace {

// Back-forecasts stop where they have died out, and at the latest after this many spans
// of the AR lags.
constexpr double kDiedOut = 1e-13;
constexpr Index kLongestSpans = 200;

}  // namespace

Index first_error(const Problem& problem, bool backcast) {
  const bool is_users = problem.conditioning() > problem.orders().ar_degree();
  return backcast && !is_users ? 0 : problem.conditioning();
}

ErrorSeries::ErrorSeries(const Problem& problem, bool backcast, Monitor& monitor)
    : problem_(problem),
      backcast_(backcast),
      monitor_(monitor),
      squares_(problem, monitor),
      errors_(problem.size() - first_error(problem, backcast)) {}

const Vector& ErrorSeries::at(const Parameters& parameters) {
  monitor_.spend(errors_.size() * (problem_.free_parameters() + 20));
  if (backcast_) {
    back_forecast(parameters);
  } else {
    squares_.write_residuals(parameters.arma, parameters.weights, 1, errors_.data());
  }
  return errors_;
}

// Box and Jenkins (1976), section 7.1.4: the model also holds with time reversed. Its
// errors, run back from the end, forecast the values before the sample.
void ErrorSeries::back_forecast(const Parameters& parameters) {
  const Orders& orders = problem_.orders();
  std::vector<double> polynomial;
  expand(orders, Side::kAr, parameters.arma.data(), polynomial);
  const Terms ar = sparse_terms(polynomial);
  expand(orders, Side::kMa, parameters.arma.data(), polynomial);
  const Terms ma = sparse_terms(polynomial);
  const Index n = problem_.size();
  const Index p = orders.ar_degree();
  const Index q = orders.ma_degree();
  const Index longest = q + (q > 0 ? kLongestSpans : 1) * p;
  const Index padding = std::max(p, q);
  series_.setZero(longest + n + 2 * padding);
  shocks_.setZero(series_.size());
  double* series = series_.data() + padding + longest;
  double* shocks = shocks_.data() + padding + longest;
  std::copy_n(problem_.response(), n, series);
  for (Index j = 0; j < parameters.weights.size(); ++j) {
    problem_.kernels().add_scaled(-parameters.weights[j], problem_.column(j + 1), series,
                                  n);
  }
  // AR(B) series - MA(B) shocks at time t, where B moves by `direction`.
  const auto imbalance = [&](Index t, Index direction) {
    double sum = 0;
    for (const LagTerm<double>& term : ar)
      sum += term.weight * series[t + direction * term.lag];
    for (const LagTerm<double>& term : ma)
      sum -= term.weight * shocks[t + direction * term.lag];
    return sum;
  };

  for (Index t = n - p - 1; t >= 0; --t) shocks[t] = imbalance(t, 1);
  Index first = 0;
  for (Index negligible = 0; first > -longest && negligible <= padding;) {
    --first;
    series[first] = -imbalance(first, 1);
    negligible = std::abs(series[first]) < kDiedOut ? negligible + 1 : 0;
  }
  shocks_.setZero();
  for (Index t = first + (q > 0 && first == -longest ? p : 0); t < n; ++t)
    shocks[t] = imbalance(t, -1);
  std::copy(shocks + n - errors_.size(), shocks + n, errors_.data());
}

}  // namespace armals
