// css and ml: two likelihoods for one search.
#include <algorithm>
#include <vector>

#include "core/varma/descent.h"
#include "core/varma/estimator.h"
#include "core/varma/linear.h"

namespace armals::varma {
namespace {

constexpr double kStartingRadius = 0.98;
// Larger models use one start unless that fails.
constexpr Index kMostParametersSearched = 100;
constexpr int kStarts = 3;
// A later start must gain more than rounding to replace an earlier one.
constexpr double kRealGain = 1e-9;

// The iols estimate, the hr estimate, and the latter without its MA terms. The constant
// and the weights are zero, which is their least-squares estimate.
Estimate starting_point(const Problem& problem, int number, const Control& control) {
  Control quick;
  quick.long_ar = control.long_ar;
  quick.tolerance = 1e-4;
  quick.with_covariance = false;
  Estimate start =
      fit_lags(problem, problem.filled_series(),
               number == 0 ? LinearMethod::kIterated : LinearMethod::kTwoStage, quick);
  const Restrictions& restrictions = problem.restrictions();
  for (const Cell& cell : restrictions.cells) {
    if (number == 2 && restrictions.shape.is_ma(cell.column)) {
      start.parameters[cell.parameter] = 0;
    }
  }
  start.parameters.conservativeResize(restrictions.parameters);
  return start;
}

Minimum search(const Problem& problem, Likelihood& likelihood, Index size,
               bool stationary, const Estimate& first, const Control& control) {
  const Restrictions& restrictions = problem.restrictions();
  const int available = has_free_cells(restrictions, Part::kMa) ? kStarts : 1;
  const int wanted =
      control.starts.value_or(size <= kMostParametersSearched ? kStarts : 1);
  Minimum best;
  for (int number = 0; number < available; ++number) {
    if (number >= wanted && (best.converged || control.starts)) break;
    Vector start = Vector::Zero(size);
    start.head(restrictions.parameters) =
        number == 0 ? first.parameters
                    : starting_point(problem, number, control).parameters;
    try {
      pull_roots_in(restrictions, Part::kMa, kStartingRadius, start, problem.monitor());
      if (stationary &&
          root_radius(restrictions, start, Part::kAr, problem.monitor()) > 0.9999) {
        pull_roots_in(restrictions, Part::kAr, kStartingRadius, start, problem.monitor());
      }
    } catch (const Error&) {
      if (number == 0) throw;
      continue;
    }
    const Minimum found = descend(likelihood, start,
                                  best.value == kInfinity ? Edge::kFollow : Edge::kGiveUp,
                                  control, problem.products());
    const double margin = found.converged && !best.converged ? -kRealGain : kRealGain;
    if (found.value < best.value - margin) best = found;
  }
  if (best.value == kInfinity) {
    throw Error("inadmissible",
                "The likelihood does not exist at any starting value. Check `fixed`, or "
                "use a simpler model.");
  }
  return best;
}

// Leaves the likelihood evaluated at the estimate.
Estimate estimate_at(const Problem& problem, Likelihood& likelihood,
                     const Minimum& minimum, const Control& control) {
  const Index k = problem.parameters();
  Estimate estimate;
  estimate.parameters = minimum.parameters.head(k);
  estimate.converged = minimum.converged;
  estimate.iterations = minimum.iterations;
  if (control.with_covariance) {
    const Matrix all =
        hessian_covariance(likelihood, minimum.parameters, problem.monitor());
    estimate.covariance.setConstant(k, k, kMissing);
    if (all.size() > 0) estimate.covariance = all.topLeftCorner(k, k);
  }
  double value = 0;
  Vector gradient;
  likelihood.evaluate(minimum.parameters, value, gradient);
  estimate.sigma = likelihood.sigma();
  require_errors(problem, estimate.sigma);
  return estimate;
}

}  // namespace

Estimate estimate_css(const Problem& problem, const Control& control) {
  if (is_plain_autoregression(problem)) return estimate_hr(problem, control);
  ConditionalLikelihood likelihood(problem, problem.linear_restrictions(),
                                   problem.basis_without_mean());
  const Minimum minimum = search(problem, likelihood, problem.parameters(), false,
                                 starting_point(problem, 0, control), control);
  Estimate estimate = estimate_at(problem, likelihood, minimum, control);
  estimate.errors = likelihood.errors();
  constant_to_mean(problem, estimate);
  return estimate;
}

Estimate estimate_ml(const Problem& problem, const Control& control) {
  const Estimate first = starting_point(problem, 0, control);
  ExactLikelihood likelihood(problem, first.sigma);
  const Minimum minimum =
      search(problem, likelihood, likelihood.size(), true, first, control);
  return estimate_at(problem, likelihood, minimum, control);
}

}  // namespace armals::varma
