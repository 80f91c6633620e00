// Beyond lag q, both the autocovariances and the psi weights of an ARMA(p, q) model
// follow its AR recursion.
#ifndef ARMALS_CORE_LINEAR_RECURRENCE_H_
#define ARMALS_CORE_LINEAR_RECURRENCE_H_

#include "core/solvers/square_systems.h"

namespace armals {

// The AR coefficients that reproduce sequence(q + 1), ..., sequence(q + p); zero if
// those do not determine them.
template <class Sequence>
Vector solve_recurrence(Sequence sequence, Index p, Index q) {
  Matrix lagged(p, p);
  Vector next(p);
  for (Index i = 0; i < p; ++i) {
    next[i] = sequence(q + 1 + i);
    for (Index j = 0; j < p; ++j) lagged(i, j) = sequence(q + i - j);
  }
  const Matrix inverse = invert_square(lagged);
  return inverse.size() > 0 ? Vector(inverse.lazyProduct(next)) : Vector::Zero(p);
}

}  // namespace armals

#endif  // ARMALS_CORE_LINEAR_RECURRENCE_H_
