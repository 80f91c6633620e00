// The admissible region, in coordinates that make it a box wherever they can.
#ifndef ARMALS_CORE_MODEL_COORDINATES_H_
#define ARMALS_CORE_MODEL_COORDINATES_H_

#include <optional>
#include <vector>

#include "core/model/dual.h"
#include "core/model/problem.h"
#include "core/solvers/box_newton.h"

namespace armals {

// MA factors are always kept in the closed invertible region.
enum class ArRegion { kFree, kStationary };

// There is one coordinate for each free ARMA coefficient. A constrained factor is
// described by its reflection coefficients. One with some coefficients fixed has no
// such box: it keeps its own coefficients, and is "guarded" by a test of its roots.
class Coordinates {
 public:
  Coordinates(const Problem& problem, ArRegion region);

  const Box& box() const { return box_; }
  bool has_guarded_factor() const;

  // False if a guarded factor leaves the region.
  bool to_arma(const Vector& x, Vector& arma) const;
  // The derivatives of the free coefficients in the coordinates.
  void jacobian(const Vector& x, Matrix& jacobian);
  // An admissible point at or near `arma`, whose fixed entries are ignored, with all
  // constrained inverse roots within `radius`, if it can be. Empty if none is found.
  std::optional<Vector> from_arma(Vector arma, double radius = 1) const;

  // Adds `weight` times a function that grows without bound at a guarded factor's edge.
  void add_barrier(const Vector& arma, double weight, Point& point) const;
  // Adds `weight` times the curvature of the AR log-determinant, which dominates the
  // likelihood near a unit root and which Gauss-Newton does not see.
  void add_determinant_curvature(double weight, Point& point) const;

 private:
  enum class Form { kUnconstrained, kReflections, kGuarded };
  struct Block {
    Factor factor;
    Form form;
    Index first;  // coordinate
    Index count;
  };

  static double edge(const Factor& factor);
  bool repair(const Block& block, double radius, Vector& arma) const;

  const Problem& problem_;
  std::vector<Block> blocks_;
  Box box_;
  std::vector<Dual> duals_;
};

// Point `index` of a sequence that covers (-1, 1)^dimension evenly.
Vector spread_point(Index index, Index dimension);

}  // namespace armals

#endif  // ARMALS_CORE_MODEL_COORDINATES_H_
