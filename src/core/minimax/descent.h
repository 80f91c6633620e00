// A trust-region descent to a local minimum of objective (8), kinks included.
#ifndef ARMALS_CORE_MINIMAX_DESCENT_H_
#define ARMALS_CORE_MINIMAX_DESCENT_H_

#include <functional>

#include "core/minimax/local_model.h"
#include "core/minimax/solvers.h"

namespace armals {

class MinimaxDescent {
 public:
  // Whether a point of this size is not worth following further.
  using Abandon = std::function<bool(const Vector& point, double size)>;

  MinimaxDescent(Surface& surface, const MinimaxTask& task, Monitor& monitor);

  // Moves `point` to the minimum. The size is infinite if the start is not admissible.
  MinimaxSolution run(Vector& point, const Abandon& abandon);

 private:
  struct Iterate {
    Vector point;
    Vector errors;
    Selection selection;
    Point barrier;
  };

  bool evaluate(const Vector& point, Iterate& iterate);
  double try_step(const Vector& change);
  bool try_instead(const Vector& change, double& gain);
  MinimaxSolution descend(Vector& point, const Abandon& abandon);

  Surface& surface_;
  const Objective& objective_;
  Monitor& monitor_;
  double tolerance_;
  int max_iterations_;
  Selector selector_;
  LocalModel model_;
  Iterate current_;
  Iterate trial_;
  Iterate spare_;
  double barrier_weight_ = 0;
  bool met_guard_ = false;
};

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_DESCENT_H_
