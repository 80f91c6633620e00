// Linear equations in square matrices that need not be symmetric or definite.
#ifndef ARMALS_CORE_SOLVERS_SQUARE_SYSTEMS_H_
#define ARMALS_CORE_SOLVERS_SQUARE_SYSTEMS_H_

#include "core/solvers/column_products.h"
#include "core/types.h"

namespace armals {

// Empty if the matrix is singular to working precision.
Matrix invert_square(const Matrix& matrix, const ColumnProducts& products);
// For matrices too small to need the vector kernels or an interrupt.
Matrix invert_square(const Matrix& matrix);

// Solves X = A X A' + Q. Empty unless the powers of A die out.
Matrix solve_lyapunov(Matrix a, Matrix q, const ColumnProducts& products);

// The lower triangular L with L L' equal to a positive semi-definite matrix. A column is
// zero where no more than `tolerance` of the diagonal entry is left.
Matrix lower_root(const Matrix& matrix, double tolerance = 1e-13);

Matrix solve_lower_triangular(const Matrix& lower, Matrix right);

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_SQUARE_SYSTEMS_H_
