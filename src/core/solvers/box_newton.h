// Minimises a smooth function over a box: Gauss-Newton steps while they gain much, then
// BFGS updates, which learn the curvature that Gauss-Newton leaves out.
#ifndef ARMALS_CORE_SOLVERS_BOX_NEWTON_H_
#define ARMALS_CORE_SOLVERS_BOX_NEWTON_H_

#include <functional>
#include <vector>

#include "core/solvers/linear_algebra.h"
#include "core/types.h"

namespace armals {

struct Point {
  Vector x;
  double value = kInfinity;
  Vector gradient;
  Matrix curvature;  // a positive semi-definite approximation to the Hessian
};

// The tolerances assume a scale like that of a log-likelihood per observation.
class SmoothFunction {
 public:
  SmoothFunction() = default;
  SmoothFunction(const SmoothFunction&) = delete;
  SmoothFunction& operator=(const SmoothFunction&) = delete;
  virtual ~SmoothFunction() = default;

  // Completes `point` from its x; the curvature only if asked. False outside the
  // function's domain.
  virtual bool evaluate(Point& point, bool with_curvature) = 0;
  // Announces that the point evaluated last is the new iterate.
  virtual void accept(const Point& point) = 0;
};

struct Box {
  Vector lower;
  Vector upper;
  // A step reaches a bound only from this near. The likelihood is flat across an MA
  // unit root, so a step that jumped onto one could not tell a minimum from a maximum.
  double landing_distance = 0;
};

struct Stopping {
  double tolerance = 0;  // on the length of a step, in the metric of the Hessian
  int max_iterations = 0;
  // Optional; it is also told how much the next step promises to gain.
  std::function<bool(const Point& point, double gain)> abandon;
};

enum class Outcome { kConverged, kIterationLimit, kStalled, kAbandoned, kUndefined };

struct Descent {
  Point point;
  Matrix model;  // of the Hessian; empty to start from the function's curvature
  int iterations = 0;
  Outcome outcome = Outcome::kUndefined;
};

class BoxNewton {
 public:
  BoxNewton(SmoothFunction& function, const Box& box) : function_(function), box_(box) {}

  // Starts at descent.point.x, and carries on from any earlier call on `descent`.
  // `is_current` says that the function accepted that point last.
  void minimise(const Stopping& stopping, Descent& descent, bool is_current = false);

 private:
  bool restart(Descent& descent);
  bool solve_model(const Descent& descent, double radius);
  bool search_line(const Point& point, bool with_curvature, double& fraction);
  void learn(Descent& descent);

  SmoothFunction& function_;
  const Box& box_;
  Point trial_;
  Matrix reduced_;
  Cholesky cholesky_;
  Vector step_;
  Vector lower_;
  Vector upper_;
  Vector slope_;
  Vector move_;
  std::vector<bool> held_;
};

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_BOX_NEWTON_H_
