#include "core/inference/likelihood.h"

#include <cmath>

#include "core/model/polynomial.h"

namespace armals {

double concentrated_log_likelihood(const Evaluation& evaluation, Index observations) {
  const auto n = static_cast<double>(observations);
  return -0.5 * (n * (1 + std::log(2 * kPi * evaluation.sum_of_squares / n)) +
                 evaluation.log_determinant);
}

bool is_numerically_invertible(const Problem& problem, const Vector& arma) {
  const double harmless = 1 + 1 / static_cast<double>(problem.size());
  return roots_within(problem.orders(), Side::kMa, arma.data(), harmless);
}

double exact_log_likelihood(const Problem& problem, const Vector& arma,
                            const Vector& weights, Monitor& monitor) {
  const bool invertible = is_numerically_invertible(problem, arma);
  Evaluation evaluation;
  if (!make_exact_squares(problem, invertible, monitor)
           ->evaluate(arma, {Detail::kValue, true, &weights}, evaluation)) {
    return kMissing;
  }
  return concentrated_log_likelihood(evaluation, problem.observations());
}

double information_criterion(InformationCriterion kind, double log_likelihood,
                             Index coefficients, Index observations) {
  const auto k = static_cast<double>(coefficients + 1);
  const auto n = static_cast<double>(observations);
  if (kind == InformationCriterion::kAic) return 2 * k - 2 * log_likelihood;
  if (kind == InformationCriterion::kBic) return k * std::log(n) - 2 * log_likelihood;
  return n > k + 1 ? 2 * k * n / (n - k - 1) - 2 * log_likelihood : kInfinity;
}

}  // namespace armals
