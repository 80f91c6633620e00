// Impulse responses of models refitted to series rebuilt from resampled residuals.
#ifndef ARMALS_CORE_VARMA_BOOTSTRAP_H_
#define ARMALS_CORE_VARMA_BOOTSTRAP_H_

#include <cstdint>
#include <vector>

#include "core/varma/fit.h"

namespace armals::varma {

// A fit, as much as resampling needs of it.
struct Resampling {
  Data data;
  const Specification& specification;
  Method method;
  Control control;
  Process process;
  Matrix level;      // what the mean and the regressors add to each value
  Matrix residuals;  // the rows to draw from
};

struct Replicates {
  Matrix responses;  // impulse_responses() of each run in a column; NaN if its fit failed
  Index unconverged = 0;
};

// Each run has a seed of its own, so the result does not depend on `threads`.
Replicates bootstrap_responses(const Resampling& fit, Index horizon, bool orthogonal,
                               const std::vector<std::uint64_t>& seeds, int threads,
                               Monitor& monitor);

}  // namespace armals::varma

#endif  // ARMALS_CORE_VARMA_BOOTSTRAP_H_
