// The generalised minimax estimator: it minimises the sum of the k largest losses.
#ifndef ARMALS_CORE_MINIMAX_MINIMAX_H_
#define ARMALS_CORE_MINIMAX_MINIMAX_H_

#include <vector>

#include "core/fit.h"
#include "core/minimax/settings.h"

namespace armals {

// `objective` is the sum of the k largest losses, in the problem's units, and
// `covariance` the sandwich; see sandwich.h for the others. The problem needs a
// positive scale. Safe to call from threads; only a grid starts threads of its own.
Estimate estimate_minimax(const Problem& problem, const MinimaxSettings& settings,
                          const Control& control, Monitor& monitor);

// In the data's units.
struct MinimaxFit {
  Fit fit;
  Vector errors;                // those of the last differenced times
  std::vector<Index> selected;  // rows of `errors`
  double cutoff = 0;            // the least selected loss, to the power 1 / power
  std::vector<int> stability;
  bool cycled = false;
};

MinimaxFit fit_minimax(const Problem& problem, const MinimaxSettings& settings,
                       const Control& control, Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_MINIMAX_H_
