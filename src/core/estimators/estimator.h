// What every univariate estimator takes and returns, and the table of them.
#ifndef ARMALS_CORE_ESTIMATORS_ESTIMATOR_H_
#define ARMALS_CORE_ESTIMATORS_ESTIMATOR_H_

#include <string>
#include <vector>

#include "core/condition.h"
#include "core/control.h"
#include "core/inference/instruments.h"
#include "core/model/problem.h"
#include "core/monitor.h"

namespace armals {

enum class ResidualKind { kConditional, kExact };

// In the problem's units.
struct Estimate {
  Vector arma;
  Vector weights;
  ResidualKind residual_kind = ResidualKind::kConditional;
  double mean_square = 0;            // of those residuals
  double objective = 0;              // the sum of squares that the method minimised
  double log_likelihood = kMissing;  // if the method has it anyway
  // Of the free ARMA coefficients and the weights; NaN, with a note, where unavailable.
  Matrix covariance;
  std::string covariance_note;
  bool converged = true;
  int iterations = 0;
  std::string fallback;  // the method whose estimate replaced one that did not converge
  std::vector<Warning> warnings;
};

using Estimator = Estimate (*)(const Problem&, const Control&, Monitor&);

struct Method {
  const char* name;
  Estimator estimator;
  bool handles_gaps;
  Instruments instruments;  // for the robust covariance
};

// Throws Error if there is no such method.
const Method& find_method(const std::string& name);

Estimate estimate_css(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_uls(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_ml(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_iols(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_hr(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_kp(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_lls(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_fgn(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_moments(const Problem& problem, const Control& control,
                          Monitor& monitor);
Estimate estimate_gzw(const Problem& problem, const Control& control, Monitor& monitor);
Estimate estimate_innovations(const Problem& problem, const Control& control,
                              Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_ESTIMATORS_ESTIMATOR_H_
