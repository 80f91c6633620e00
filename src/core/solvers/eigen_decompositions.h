// Eigen's decompositions, as a system header for the reason in eigen_core.h. They are
// slow to compile, so only this folder's sources include them.
#ifndef ARMALS_CORE_SOLVERS_EIGEN_DECOMPOSITIONS_H_
#define ARMALS_CORE_SOLVERS_EIGEN_DECOMPOSITIONS_H_

#pragma GCC system_header

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#endif  // ARMALS_CORE_SOLVERS_EIGEN_DECOMPOSITIONS_H_
