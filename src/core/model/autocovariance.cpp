#include "core/model/autocovariance.h"

#include <algorithm>
#include <cmath>

#include "core/model/polynomial.h"

namespace armals {

Vector autocovariances(const Kernels& kernels, const double* x, Index n, Index lags,
                       Index stride, Monitor& monitor) {
  constexpr Index kChunk = 1024;  // stays in the cache for all lags
  Vector sums = Vector::Zero(lags + 1);
  const Index count = std::min(lags, (n - 1) / stride) + 1;
  const Index shared = n - (count - 1) * stride;  // the t that every lag has
  std::vector<const double*> lagged(count);
  for (Index t = 0; t < shared; t += kChunk) {
    for (Index k = 0; k < count; ++k) lagged[k] = x + t + k * stride;
    kernels.add_dots(x + t, lagged.data(), count, std::min(kChunk, shared - t),
                     sums.data());
    monitor.spend(kChunk * count);
  }
  for (Index k = 0; k + 1 < count; ++k) {
    sums[k] += kernels.dot(x + shared, x + shared + k * stride, n - shared - k * stride);
  }
  return sums / static_cast<double>(n);
}

Autoregression yule_walker(const Vector& covariances, Index order) {
  Autoregression fit{std::vector<double>(order, 0.0), {}};
  fit.variances.reserve(order + 1);
  double variance = covariances[0];
  for (Index k = 0; k < order; ++k) {
    fit.variances.push_back(variance);
    double sum = covariances[k + 1];
    for (Index j = 0; j < k; ++j) sum += fit.polynomial[j] * covariances[k - j];
    if (!(std::abs(sum) < variance)) break;
    fit.polynomial[k] = -sum / variance;
    step_up(fit.polynomial.data(), k);
    variance *= (1 - fit.polynomial[k]) * (1 + fit.polynomial[k]);
  }
  fit.variances.resize(order + 1, variance);
  return fit;
}

Vector inverse_series(const Kernels& kernels, const std::vector<double>& polynomial,
                      Index count) {
  const Index degree = length(polynomial);
  const std::vector<double> reversed(polynomial.rbegin(), polynomial.rend());
  Vector series(count);
  for (Index t = 0; t < count; ++t) {
    const Index terms = std::min(t, degree);
    series[t] = t == 0 ? 1.0
                       : -kernels.dot(reversed.data() + (degree - terms),
                                      series.data() + (t - terms), terms);
  }
  return series;
}

}  // namespace armals
