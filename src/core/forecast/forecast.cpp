#include "core/forecast/forecast.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/condition.h"
#include "core/kernels/flush_subnormals.h"
#include "core/solvers/linear_algebra.h"
#include "core/squares/kalman_filter.h"

namespace armals {
namespace {

// The series from its first observed value, with the horizon as further gaps.
class Extended {
 public:
  Extended(const History& history, Index horizon)
      : history_(history),
        values_(with_future(history, horizon)),
        differencing_(find_gaps(history.orders, values_)),
        present_(differencing_.size() - horizon),
        differences_(differencing_.size()),
        early_effects_(differencing_.early_gap_effects()) {
    differencing_.apply(fastest_kernels(), values_.data(), 1, differences_.data());
    differencing_.fill(values_.data());
  }

  // The differenced time of the first future value.
  Index present() const { return present_; }
  Index early_gaps() const { return early_effects_.cols(); }
  double placeholder(Index t) const { return values_[t + differencing_.degree()]; }

  // Filters the series, then the effects of the early gaps, up to the present.
  KalmanFilter<double> filter_past(Monitor& monitor) {
    std::vector<const double*> series{differences_.data()};
    for (Index j = 0; j < early_gaps(); ++j)
      series.push_back(early_effects_.col(j).data());
    KalmanFilter<double> filter(history_.orders, history_.arma.data(), differencing_,
                                series, monitor);
    const Index begin =
        filter.start_stationary() ? 0 : std::min(history_.orders.ar_degree(), present_);
    Matrix gram = Matrix::Zero(1 + early_gaps(), 1 + early_gaps());
    filter.run(begin, present_,
               [&](Index, bool observed, const double* errors, double f) {
                 if (!observed || early_gaps() == 0) return;
                 const VectorView row(errors, gram.rows());
                 gram += row.lazyProduct(row.transpose()) / f;
               });
    Cholesky cholesky;
    if (!cholesky.factorise(gram.bottomRightCorner(early_gaps(), early_gaps()))) {
      throw Error("missing_values",
                  "`x` has too many missing values for its differences.");
    }
    cholesky.invert(early_covariance_);
    early_corrections_ = -gram.col(0).tail(early_gaps());
    cholesky.solve_in_place(early_corrections_);
    return filter;
  }

  // Moves the early gaps to their estimates, which then count as observed.
  void settle_early_gaps() {
    for (Index j = 0; j < early_gaps(); ++j) {
      values_[differencing_.gaps()[j] + differencing_.degree()] += early_corrections_[j];
      differences_ += early_corrections_[j] * early_effects_.col(j);
    }
    differencing_.fill(values_.data(), early_gaps());
  }

  // The variance that the early gaps add to a forecast with these errors.
  double early_variance(Index t, const double* errors) const {
    Vector sensitivity = VectorView(errors + 1, early_gaps());
    for (Index j = 0; j < early_gaps(); ++j) {
      sensitivity[j] -= early_paths_(t + differencing_.degree(), j);
    }
    return sensitivity.dot(early_covariance_.lazyProduct(sensitivity));
  }

  // Column j is the change in every placeholder per unit of early gap j.
  void trace_early_gaps() {
    early_paths_.setZero(values_.size(), early_gaps());
    for (Index j = 0; j < early_gaps(); ++j) {
      early_paths_(differencing_.gaps()[j] + differencing_.degree(), j) = 1;
      differencing_.fill(early_paths_.col(j).data(), early_gaps());
    }
  }

 private:
  static Vector with_future(const History& history, Index horizon) {
    Index first = 0;
    while (first < history.series.size() && std::isnan(history.series[first])) ++first;
    const Index known = history.series.size() - first;
    if (known < history.orders.difference_degree()) {
      throw Error("too_short", "`x` is shorter than its differences need.");
    }
    Vector values = Vector::Constant(known + horizon, kMissing);
    values.head(known) = history.series.tail(known);
    return values;
  }

  static Differencing find_gaps(const Orders& orders, const Vector& values) {
    std::vector<Index> gaps;
    for (Index t = 0; t < values.size(); ++t) {
      if (std::isnan(values[t])) gaps.push_back(t - orders.difference_degree());
    }
    return {orders, gaps, values.size() - orders.difference_degree()};
  }

  const History& history_;
  Vector values_;
  Differencing differencing_;
  Index present_;
  Vector differences_;
  Matrix early_effects_;
  Matrix early_paths_;
  Matrix early_covariance_;
  Vector early_corrections_;
};

KalmanFilter<double> filter_to_present(Extended& series, Monitor& monitor) {
  if (series.early_gaps() > 0) {
    series.filter_past(monitor);
    series.settle_early_gaps();
    series.trace_early_gaps();
  }
  return series.filter_past(monitor);
}

}  // namespace

Forecast forecast(const History& history, Index horizon, Monitor& monitor) {
  const FlushSubnormals flush;
  Extended series(history, horizon);
  KalmanFilter<double> filter = filter_to_present(series, monitor);
  Forecast result{Vector(horizon), Vector(horizon)};
  const Index present = series.present();
  filter.run(present, present + horizon,
             [&](Index t, bool, const double* errors, double variance) {
               result.mean[t - present] = series.placeholder(t) - errors[0];
               result.variance[t - present] = variance + series.early_variance(t, errors);
             });
  return result;
}

Matrix continue_series(const History& history, const MatrixView& shocks,
                       Monitor& monitor) {
  const FlushSubnormals flush;
  Extended series(history, shocks.rows());
  const KalmanFilter<double> at_present = filter_to_present(series, monitor);
  Matrix paths(shocks.rows(), shocks.cols());
  for (Index path = 0; path < shocks.cols(); ++path) {
    KalmanFilter<double> filter = at_present;
    for (Index step = 0; step < shocks.rows(); ++step) {
      const Index t = series.present() + step;
      paths(step, path) = series.placeholder(t) + filter.draw(t, shocks(step, path));
    }
  }
  return paths;
}

}  // namespace armals
