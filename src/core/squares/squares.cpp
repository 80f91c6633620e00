#include "core/squares/squares.h"

#include "core/squares/backcast_squares.h"
#include "core/squares/kalman_squares.h"

namespace armals {

std::unique_ptr<Squares> make_exact_squares(const Problem& problem, bool invertible,
                                            Monitor& monitor) {
  const bool few_gaps = !problem.has_gaps() || BackcastSquares::cost_for(problem) <=
                                                   KalmanSquares::cost_for(problem);
  if (invertible && few_gaps) return std::make_unique<BackcastSquares>(problem, monitor);
  return std::make_unique<KalmanSquares>(problem, monitor);
}

}  // namespace armals
