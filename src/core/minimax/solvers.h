// The four ways to minimise objective (8).
#ifndef ARMALS_CORE_MINIMAX_SOLVERS_H_
#define ARMALS_CORE_MINIMAX_SOLVERS_H_

#include <vector>

#include "core/control.h"
#include "core/minimax/objective.h"
#include "core/minimax/surface.h"

namespace armals {

struct MinimaxSolution {
  Parameters parameters;
  double size = kInfinity;  // as in Selection
  bool converged = false;
  bool cycled = false;
  std::vector<int> stability;  // J, for each iteration
};

// What every solver is given.
struct MinimaxTask {
  const Problem& problem;
  const Objective& objective;
  const Control& control;
  Parameters least_squares;
};

MinimaxSolution solve_exact(const MinimaxTask& task, Monitor& monitor);
// `method` is kFinls, equation (12), or kWnls, equation (10).
MinimaxSolution solve_filtered(const MinimaxTask& task, MinimaxMethod method,
                               Monitor& monitor);
MinimaxSolution solve_on_grid(const MinimaxTask& task, const GridSettings& settings,
                              Monitor& monitor);

// Prints one iteration, if the monitor is tracing.
void trace_iteration(const Monitor& monitor, double size, int changes,
                     const Vector& arma);

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_SOLVERS_H_
