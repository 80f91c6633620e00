// The sums in the formulas of "Linear least squares for the MA(1) parameter". With e
// the errors of (11) and d their derivatives (22), w = -d is Fuller's (6).
#ifndef ARMALS_CORE_LINEAR_MA1_SUMS_H_
#define ARMALS_CORE_LINEAR_MA1_SUMS_H_

#include "core/model/problem.h"
#include "core/monitor.h"
#include "core/squares/arma_filter.h"

namespace armals {

enum class Presample {
  kZero,
  kOnePass,  // Box and Jenkins' back-forecast from one backward recursion
  kExact,    // its limit, the conditional expectation
};

// A step for theta, as a ratio so that its direction is known when the divisor is not
// positive.
struct Ma1Step {
  double numerator;
  double denominator;
};

class Ma1Sums {
 public:
  Ma1Sums(const Problem& problem, const double* series, Presample presample,
          Monitor& monitor);

  // Equation (19), minus theta.
  Ma1Step linear_step(double theta);
  // Equation (9), or the regression on (6) and (7).
  Ma1Step gauss_newton_step(double theta);
  // Equation (38).
  double variance(double theta);

 private:
  double presample_error(double theta) const;
  // Calls visit(t, size, e, w) for the times from 1 to n. Returns e[0].
  template <class Visit>
  double sweep(double theta, Visit visit);

  const Kernels& kernels_;
  const double* x_;  // x_[t - 1] is the value at time t
  Index n_;
  Presample presample_;
  Monitor& monitor_;
  ArmaFilter filter_;
  Divider errors_;
  Divider slopes_;
};

}  // namespace armals

#endif  // ARMALS_CORE_LINEAR_MA1_SUMS_H_
