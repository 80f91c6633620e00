// A sum of squares as a function of the ARMA coefficients. The regression weights
// enter linearly, so they are solved for at every point (variable projection).
#ifndef ARMALS_CORE_SQUARES_SQUARES_H_
#define ARMALS_CORE_SQUARES_SQUARES_H_

#include <memory>

#include "core/model/problem.h"
#include "core/monitor.h"
#include "core/types.h"

namespace armals {

// Each level includes those before it.
enum class Detail { kValue, kGradient, kCurvature };

struct Request {
  Detail detail = Detail::kValue;
  bool with_determinant = false;
  const Vector* weights = nullptr;  // regression weights to use instead of the best
};

// Derivatives are with respect to the free ARMA coefficients.
struct Evaluation {
  double sum_of_squares = 0;
  double log_determinant = 0;  // of the data's covariance over the error variance
  Vector weights;
  Matrix regression_gram;  // half the second derivative in the weights, when solved for
  Vector half_gradient;    // of the sum of squares
  Vector determinant_gradient;
  Matrix curvature;  // Gauss-Newton approximation to half the Hessian of the sum
};

class Squares {
 public:
  Squares() = default;
  Squares(const Squares&) = delete;
  Squares& operator=(const Squares&) = delete;
  virtual ~Squares() = default;

  // False where the sum is not defined or not finite.
  virtual bool evaluate(const Vector& arma, const Request& request, Evaluation& out) = 0;
  // The number of residuals.
  virtual Index count() const = 0;
  // Roughly the arithmetic operations in one evaluation.
  virtual double cost() const = 0;
};

// The exact quadratic form and determinant, by whichever algorithm is cheaper. Only
// the Kalman filter can follow an MA part that is not `invertible`.
std::unique_ptr<Squares> make_exact_squares(const Problem& problem, bool invertible,
                                            Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_SQUARES_SQUARES_H_
