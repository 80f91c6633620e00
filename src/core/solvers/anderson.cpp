#include "core/solvers/anderson.h"

#include "core/solvers/linear_algebra.h"

namespace armals {

Vector Anderson::move(const Vector& x, const Vector& step, double damping) {
  Vector move = damping * step;
  const Index count = length(history_);
  Matrix changes(x.size(), count);
  for (Index j = 0; j < count; ++j) changes.col(j) = step - history_[j].step;
  Matrix gram = changes.transpose().lazyProduct(changes);
  gram.diagonal() *= 1 + 1e-10;
  Cholesky cholesky;
  if (cholesky.factorise(gram)) {
    Vector shares = changes.transpose().lazyProduct(step);
    cholesky.solve_in_place(shares);
    for (Index j = 0; j < count; ++j) {
      move -= shares[j] * (x - history_[j].x + damping * changes.col(j));
    }
  }
  history_.push_back({x, step});
  if (length(history_) > memory_) history_.pop_front();
  return move;
}

}  // namespace armals
