#include "core/solvers/square_systems.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace armals {
namespace {

constexpr Index kPivotsPerSweep = 32;
constexpr double kLargestCondition = 1e13;
// 2^40 terms of the series reach eigenvalues within about 1e-10 of the unit circle.
constexpr int kMaxDoublings = 40;

double one_norm(const Matrix& matrix) {
  return matrix.cwiseAbs().colwise().sum().maxCoeff();
}

// Gauss-Jordan steps with row pivoting, on the columns from `left` up to `right` only.
bool eliminate_panel(Matrix& a, Index left, Index right, std::vector<Index>& pivots,
                     const Kernels& kernels) {
  for (Index k = left; k < right; ++k) {
    Index pivot = k;
    for (Index i = k + 1; i < a.rows(); ++i) {
      if (std::abs(a(i, k)) > std::abs(a(pivot, k))) pivot = i;
    }
    if (!(std::abs(a(pivot, k)) > 0)) return false;
    pivots[k] = pivot;
    a.row(k).swap(a.row(pivot));
    const double reciprocal = 1 / a(k, k);
    a.col(k) *= -reciprocal;
    a(k, k) = reciprocal;
    for (Index j = left; j < right; ++j) {
      if (j == k) continue;
      const double weight = a(k, j);
      a(k, j) = 0;
      kernels.add_scaled(weight, a.col(k).data(), a.col(j).data(), a.rows());
    }
  }
  return true;
}

}  // namespace

// In place and by panels, so that the kernels do the work and the user can interrupt.
Matrix invert_square(const Matrix& matrix, const ColumnProducts& products) {
  const Index n = matrix.rows();
  Matrix a = matrix;
  std::vector<Index> pivots(n);
  std::vector<WeightedSeries> terms;
  for (Index left = 0; left < n; left += kPivotsPerSweep) {
    const Index right = std::min(left + kPivotsPerSweep, n);
    if (!eliminate_panel(a, left, right, pivots, products.kernels())) return {};
    for (Index j = 0; j < n; ++j) {
      if (j >= left && j < right) continue;
      terms.assign(1, {a.col(j).data(), 1.0});
      for (Index k = left; k < right; ++k) {
        terms.push_back({a.col(k).data(), a(k, j)});
        a(k, j) = 0;
      }
      products.kernels().combine(terms.data(), length(terms), a.col(j).data(), n);
    }
    products.monitor().spend(n * n * (right - left));
  }
  for (Index k = n - 1; k >= 0; --k) a.col(k).swap(a.col(pivots[k]));
  if (n > 0 && !(a.allFinite() && one_norm(matrix) * one_norm(a) < kLargestCondition)) {
    return {};
  }
  return a;
}

Matrix invert_square(const Matrix& matrix) {
  Monitor silent;
  return invert_square(matrix, {portable_kernels(), silent});
}

// Each doubling adds as many terms of the sum of A^j Q A'^j as there were before.
Matrix solve_lyapunov(Matrix a, Matrix q, const ColumnProducts& products) {
  for (int doubling = 0; doubling < kMaxDoublings; ++doubling) {
    const double size = a.norm();
    if (size < 1e-9) return 0.5 * (q + q.transpose());
    if (!(size < 1e50)) break;
    const Matrix transposed = a.transpose();
    q += products.cross(transposed, products.times(q, transposed));
    a = products.cross(transposed, a);
  }
  return {};
}

Matrix lower_root(const Matrix& matrix, double tolerance) {
  const Index n = matrix.rows();
  Matrix root = Matrix::Zero(n, n);
  for (Index j = 0; j < n; ++j) {
    Vector column = matrix.col(j).tail(n - j);
    for (Index k = 0; k < j; ++k) column -= root(j, k) * root.col(k).tail(n - j);
    if (column[0] > tolerance * std::abs(matrix(j, j))) {
      root.col(j).tail(n - j) = column / std::sqrt(column[0]);
    }
  }
  return root;
}

Matrix solve_lower_triangular(const Matrix& lower, Matrix right) {
  for (Index k = 0; k < right.cols(); ++k) {
    for (Index j = 0; j < lower.rows(); ++j) {
      right(j, k) /= lower(j, j);
      for (Index i = j + 1; i < lower.rows(); ++i)
        right(i, k) -= lower(i, j) * right(j, k);
    }
  }
  return right;
}

}  // namespace armals
