#include "core/estimators/miniature.h"

#include <algorithm>

#include "core/model/autocovariance.h"

namespace armals {

std::optional<Problem> make_miniature(const Problem& problem, Monitor& monitor) {
  Specification specification;
  Orders& orders = specification.orders = problem.orders();
  orders.differences = orders.seasonal_differences = 0;
  const Index seasonal_terms = orders.seasonal_ar + orders.seasonal_ma;
  const Index long_order =
      23 + 8 * (orders.ar + orders.ma) +
      (seasonal_terms > 0 ? (seasonal_terms + 8) * orders.period : 0);
  const Index response_length = 4 * long_order + 64;
  if (problem.size() < 4 * response_length) return std::nullopt;

  const Kernels& kernels = problem.kernels();
  const Autoregression long_ar =
      yule_walker(autocovariances(kernels, problem.response(), problem.size(), long_order,
                                  1, monitor),
                  long_order);
  // Conditioning then uses up only the leading zeros.
  Vector series = Vector::Zero(orders.ar_degree() + response_length);
  series.tail(response_length) =
      inverse_series(kernels, long_ar.polynomial, response_length);
  specification.fixed = problem.fixed();
  specification.initial.setConstant(orders.coefficients(), kMissing);
  const Sample sample{{series.data(), series.size()}, {nullptr, series.size(), 0}};
  return Problem(sample, specification, kernels);
}

}  // namespace armals
