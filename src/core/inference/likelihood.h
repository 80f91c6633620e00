// The exact Gaussian log-likelihood, with the error variance at its best value.
#ifndef ARMALS_CORE_INFERENCE_LIKELIHOOD_H_
#define ARMALS_CORE_INFERENCE_LIKELIHOOD_H_

#include "core/squares/squares.h"

namespace armals {

double concentrated_log_likelihood(const Evaluation& evaluation, Index observations);

// MA roots just inside the circle grow too little over the sample to cost accuracy.
bool is_numerically_invertible(const Problem& problem, const Vector& arma);

// In the problem's units. NaN if the model is not stationary.
double exact_log_likelihood(const Problem& problem, const Vector& arma,
                            const Vector& weights, Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_INFERENCE_LIKELIHOOD_H_
