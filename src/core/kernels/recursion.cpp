#include <algorithm>

#include "core/kernels/kernels.h"

namespace armals {

void Recursion::invert(const std::vector<double>& coefficients, Index lag_stride) {
  const Index order = length(coefficients);
  stride = lag_stride;
  feedback.resize(order);
  for (Index j = 0; j < order; ++j) feedback[j] = -coefficients[j];
  if (order == 0 || !blocked()) return;

  double* response = impulse.data() + kBlock;
  response[0] = 1;
  if (order == 1) {
    const double ratio = feedback[0];
    double power = 1;
    for (Index t = 0; t < kBlock; ++t) {
      response[t] = power;
      power *= ratio;
      carry[0][t] = power;
    }
    return;
  }
  for (Index t = 1; t < kBlock; ++t) {
    double sum = 0;
    for (Index j = 0; j < order; ++j) sum += feedback[j] * response[t - 1 - j];
    response[t] = sum;
  }
  for (Index j = order - 1; j >= 0; --j) {
    for (Index t = 0; t < kBlock; ++t) {
      const double delayed = t > 0 && j + 1 < order ? carry[j + 1][t - 1] : 0.0;
      carry[j][t] = feedback[j] * response[t] + delayed;
    }
  }
}

}  // namespace armals
