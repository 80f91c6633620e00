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

enum class InformationCriterion { kAicc, kAic, kBic };

// The error variance is counted on top of `coefficients`. AICc is infinite where too
// few observations are left.
double information_criterion(InformationCriterion kind, double log_likelihood,
                             Index coefficients, Index observations);

}  // namespace armals

#endif  // ARMALS_CORE_INFERENCE_LIKELIHOOD_H_
