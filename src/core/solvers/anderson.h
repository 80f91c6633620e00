// Anderson's acceleration of a fixed-point iteration x <- x + step(x).
#ifndef ARMALS_CORE_SOLVERS_ANDERSON_H_
#define ARMALS_CORE_SOLVERS_ANDERSON_H_

#include <deque>

#include "core/types.h"

namespace armals {

class Anderson {
 public:
  // `memory` is the number of earlier iterates that it combines.
  explicit Anderson(Index memory) : memory_(memory) {}
  void forget() { history_.clear(); }
  // The move from x to the combination of recent iterates whose step is least, and on
  // by `damping` times that step.
  Vector move(const Vector& x, const Vector& step, double damping);

 private:
  struct Iterate {
    Vector x;
    Vector step;
  };
  Index memory_;
  std::deque<Iterate> history_;
};

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_ANDERSON_H_
