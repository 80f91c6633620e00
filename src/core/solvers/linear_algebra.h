// Eigen's decompositions and products, instantiated once to keep the build short.
#ifndef ARMALS_CORE_SOLVERS_LINEAR_ALGEBRA_H_
#define ARMALS_CORE_SOLVERS_LINEAR_ALGEBRA_H_

#include "core/kernels/kernels.h"
#include "core/types.h"

namespace armals {

// Factorises a symmetric matrix, of which it reads the lower triangle. It keeps its
// storage, so that repeated use at one size allocates nothing.
class Cholesky {
 public:
  // False unless the matrix is positive definite.
  bool factorise(const Matrix& matrix);
  void solve_in_place(Vector& right) const;
  void solve_in_place(Matrix& right) const;
  void invert(Matrix& inverse, const Kernels& kernels = portable_kernels()) const;
  double log_determinant() const;

 private:
  Matrix factor_;
};

// The inverse, or an empty matrix if some variable has less than `tolerance` of its
// diagonal entry left once the others are accounted for.
Matrix invert_if_well_determined(const Matrix& matrix, double tolerance);

Matrix solve_upper_triangular(const Matrix& upper, Matrix right);

Matrix product(const Matrix& a, const Matrix& b);
// The transpose of a, times b.
Matrix cross_product(const Matrix& a, const Matrix& b);

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_LINEAR_ALGEBRA_H_
