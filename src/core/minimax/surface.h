// The conditional residuals as a function of coordinates that suit a search.
#ifndef ARMALS_CORE_MINIMAX_SURFACE_H_
#define ARMALS_CORE_MINIMAX_SURFACE_H_

#include <optional>

#include "core/model/coordinates.h"
#include "core/squares/conditional_squares.h"

namespace armals {

// In the problem's units.
struct Parameters {
  Vector arma;
  Vector weights;
};

// A point holds the ARMA coordinates, then the regression weights. A mean is held as the
// constant that it implies, because the mean itself passes through infinity at an AR unit
// root; an autoregression's residuals are then linear in the point.
class Surface {
 public:
  Surface(const Problem& problem, ArRegion region, Monitor& monitor);

  const Problem& problem() const { return problem_; }
  const Coordinates& coordinates() const { return coordinates_; }
  Index rows() const { return squares_.count(); }
  Index arma_size() const { return length(problem_.free_arma()); }

  // Those that return a bool return false outside the admissible region.
  bool to_parameters(const Vector& point, Parameters& parameters) const;
  // As Coordinates::from_arma().
  std::optional<Vector> to_point(const Parameters& parameters, double radius) const;
  // Completes ARMA coefficients with their least-squares weights.
  std::optional<Vector> to_point(const Vector& arma, double radius);

  bool residuals(const Vector& point, Vector& errors);
  // Sets `slopes` to minus the derivatives of the residuals.
  bool linearise(const Vector& point, Matrix& slopes);
  // Sets `sums` to the product of `pull` and those slopes.
  bool weigh_slopes(const Vector& point, const Vector& pull, Vector& sums);

 private:
  double ar_at_one(const Vector& arma) const;
  // Sets the parameters, the filter and the Jacobian.
  bool differentiate(const Vector& point);

  const Problem& problem_;
  Monitor& monitor_;
  Coordinates coordinates_;
  ConditionalSquares squares_;
  Sweep sweep_;
  bool holds_constant_;
  Parameters parameters_;
  Matrix jacobian_;  // of the free parameters in the point
};

}  // namespace armals

#endif  // ARMALS_CORE_MINIMAX_SURFACE_H_
