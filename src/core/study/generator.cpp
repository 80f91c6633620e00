#include "core/study/generator.h"

#include <vector>

#include "core/kernels/kernels.h"
#include "core/model/polynomial.h"
#include "core/solvers/linear_algebra.h"
#include "core/varma/paths.h"

namespace armals {

Generator arma_generator(const Orders& orders, const Vector& arma, double mean,
                         double standard_deviation) {
  std::vector<double> polynomial;
  expand(orders, Side::kMa, arma.data(), polynomial);
  const std::vector<LagTerm<double>> ma = sparse_terms(polynomial);
  expand(orders, Side::kAr, arma.data(), polynomial);
  const std::vector<LagTerm<double>> ar = sparse_terms(polynomial);
  return [=](const Matrix& errors, Monitor& monitor) {
    const Index n = errors.rows();
    monitor.spend(n * (length(ar) + length(ma)));
    Matrix path = errors;
    double* y = path.data();
    for (Index k = 1; k < length(ma) && ma[k].lag < n; ++k) {
      fastest_kernels().add_scaled(ma[k].weight, errors.data(), y + ma[k].lag,
                                   n - ma[k].lag);
    }
    for (Index t = 0; t < n && length(ar) > 1; ++t) {
      for (Index k = 1; k < length(ar) && ar[k].lag <= t; ++k) {
        y[t] -= ar[k].weight * y[t - ar[k].lag];
      }
    }
    path.array() = mean + standard_deviation * path.array();
    return path;
  };
}

Generator varma_generator(const varma::Process& process, const Vector& mean,
                          const Matrix& root) {
  return [=](const Matrix& errors, Monitor& monitor) {
    Matrix path = varma::simulate(process, product(errors, root), monitor);
    path.rowwise() += mean.transpose();
    return path;
  };
}

}  // namespace armals
