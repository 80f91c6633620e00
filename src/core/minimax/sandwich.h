// Covariances of a minimax estimate, in the problem's units.
#ifndef ARMALS_CORE_MINIMAX_SANDWICH_H_
#define ARMALS_CORE_MINIMAX_SANDWICH_H_

#include <cstdint>
#include <string>

#include "core/minimax/settings.h"
#include "core/minimax/surface.h"

namespace armals {

enum class MinimaxCovariance : std::uint8_t {
  kSandwich,  // the M-estimator's, for independent errors of one distribution
  kRobust,    // the same, with the scores' own cross-products in the middle
  kPaper,     // section 7
};

// All NaN, with the reason in `note`, where the covariance does not exist.
struct CovarianceResult {
  Matrix covariance;
  std::string note;
};

CovarianceResult minimax_covariance(const Problem& problem,
                                    const MinimaxSettings& settings, bool backcast,
                                    const Parameters& estimate, MinimaxCovariance kind,
                                    Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_SANDWICH_H_
