#include "core/select/differences.h"

#include <algorithm>
#include <cmath>

namespace armals {
namespace {

// Upper 5% and 1% points, from Kwiatkowski, Phillips, Schmidt and Shin (1992).
constexpr double kKpssFivePercent = 0.463;
constexpr double kKpssOnePercent = 0.739;
constexpr double kNormalOnePercent = 2.326;
// The series has a mean square near one, so less than this is rounding.
constexpr double kNegligibleSquare = 1e-22;

double lag_product(const Vector& x, Index lag) {
  return x.head(x.size() - lag).dot(x.tail(x.size() - lag));
}

// The series less its centred moving average over one period.
Vector detrended(const Vector& x, Index period) {
  const Index half = period / 2;
  Vector rest(x.size() - 2 * half);
  double window = x.head(2 * half).sum();
  for (Index t = 0; t < rest.size(); ++t) {
    window += x[t + 2 * half];
    const double ends = period % 2 == 0 ? (x[t] + x[t + 2 * half]) / 2 : 0.0;
    rest[t] = x[t + half] - (window - ends) / static_cast<double>(period);
    window -= x[t];
  }
  return rest.array() - rest.mean();
}

}  // namespace

Vector differenced(const Vector& series, Index lag) {
  const Index n = std::max<Index>(series.size() - lag, 0);
  return series.tail(n) - series.head(n);
}

double kpss_statistic(const Vector& series) {
  const Vector centred = series.array() - series.mean();
  const auto n = static_cast<double>(series.size());
  double long_run = centred.squaredNorm();
  if (long_run <= kNegligibleSquare * n) return 0;
  // Hyndman and Khandakar's short window, which leans towards differencing.
  const auto lags = static_cast<Index>(3 * std::sqrt(n) / 13);
  for (Index lag = 1; lag <= lags; ++lag) {
    const double weight = 1 - static_cast<double>(lag) / static_cast<double>(lags + 1);
    long_run += 2 * weight * lag_product(centred, lag);
  }
  double partial = 0;
  double squares = 0;
  for (Index t = 0; t < centred.size(); ++t) {
    partial += centred[t];
    squares += partial * partial;
  }
  return squares / (n * long_run);
}

// A second difference extrapolates a local trend without limit, so it needs stronger
// evidence than the first.
bool needs_difference(const Vector& series, Index taken) {
  return series.size() > 4 &&
         kpss_statistic(series) > (taken == 0 ? kKpssFivePercent : kKpssOnePercent);
}

bool needs_seasonal_difference(const Vector& series, Index period) {
  if (period < 2 || series.size() < 2 * period + 4) return false;
  const Vector rest = detrended(series, period);
  const Index pairs = rest.size() - period;
  const double norms = rest.head(pairs).norm() * rest.tail(pairs).norm();
  if (norms <= kNegligibleSquare * static_cast<double>(pairs)) return false;
  const double correlation = lag_product(rest, period) / norms;
  // Over a period, a seasonal pattern's autocorrelations sum to zero. A slow cycle's
  // do not, and their mean is taken off.
  double sum = 0;
  for (Index lag = 0; lag < period; ++lag) sum += lag_product(rest, lag);
  const double slow =
      std::max(sum / static_cast<double>(period) / rest.squaredNorm(), 0.0);
  // A difference has variance 2 (1 - correlation) times the series'.
  return correlation - slow > 0.5 &&
         std::atanh(std::min(correlation, 1 - kEpsilon)) * std::sqrt(pairs) >
             kNormalOnePercent;
}

}  // namespace armals
