// Eigenvalues of matrices that are not symmetric.
#ifndef ARMALS_CORE_SOLVERS_EIGENVALUES_H_
#define ARMALS_CORE_SOLVERS_EIGENVALUES_H_

#include <complex>
#include <functional>
#include <vector>

#include "core/types.h"

namespace armals {

// Empty if the matrix is not finite.
std::vector<std::complex<double>> eigenvalues(const Matrix& matrix);

// The largest modulus of an eigenvalue. Infinite if the matrix is not finite.
double spectral_radius(const Matrix& matrix);

// Writes the product of a matrix and `in`; `out` has the right size already.
using LinearMap = std::function<void(const Vector& in, Vector& out)>;

// The same for a matrix known only by its products. If the largest eigenvalues are
// crowded on a circle it takes up to 40 products for each row.
double spectral_radius(const LinearMap& map, Index size);

}  // namespace armals

#endif  // ARMALS_CORE_SOLVERS_EIGENVALUES_H_
