// Eigen's matrices, as a system header. CRAN's copy of Eigen keeps its warnings on, and
// with g++ they would fill thousands of lines of an install.
#ifndef ARMALS_CORE_EIGEN_CORE_H_
#define ARMALS_CORE_EIGEN_CORE_H_

#pragma GCC system_header

#include <Eigen/Core>

#endif  // ARMALS_CORE_EIGEN_CORE_H_
