// The conditional sum of squares: the first differences are given, and the errors up
// to there are zero.
#ifndef ARMALS_CORE_SQUARES_CONDITIONAL_SQUARES_H_
#define ARMALS_CORE_SQUARES_CONDITIONAL_SQUARES_H_

#include "core/squares/squares.h"
#include "core/squares/sweep.h"

namespace armals {

// Throws Error unless more residuals than parameters are left after conditioning.
void require_conditional_rows(const Problem& problem);

class ConditionalSquares final : public Squares {
 public:
  ConditionalSquares(const Problem& problem, Monitor& monitor);

  bool evaluate(const Vector& arma, const Request& request, Evaluation& out) override;
  Index count() const override { return sweep_.rows(); }
  double cost() const override;

  // Writes count() residuals, times `unit`.
  void write_residuals(const Vector& arma, const Vector& weights, double unit,
                       double* residuals);
  // Fills count() rows with the residuals, then minus their derivatives in the free
  // ARMA coefficients and in the weights.
  void linearise(const Vector& arma, const Vector& weights, Matrix& columns);

 private:
  const Problem& problem_;
  Monitor& monitor_;
  Sweep sweep_;
  Matrix gram_;
  Cholesky cholesky_;
};

}  // namespace armals

#endif  // ARMALS_CORE_SQUARES_CONDITIONAL_SQUARES_H_
