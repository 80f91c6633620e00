// Turns standardised errors into a sample from a model, starting from zero.
#ifndef ARMALS_CORE_STUDY_GENERATOR_H_
#define ARMALS_CORE_STUDY_GENERATOR_H_

#include <functional>

#include "core/model/orders.h"
#include "core/monitor.h"
#include "core/varma/model.h"

namespace armals {

// Both matrices have a row for each time and a column for each series.
using Generator = std::function<Matrix(const Matrix& errors, Monitor& monitor)>;

Generator arma_generator(const Orders& orders, const Vector& arma, double mean,
                         double standard_deviation);
// `root` is the upper Cholesky factor of the errors' covariance.
Generator varma_generator(const varma::Process& process, const Vector& mean,
                          const Matrix& root);

}  // namespace armals

#endif  // ARMALS_CORE_STUDY_GENERATOR_H_
