#include "core/solvers/column_products.h"

#include <algorithm>
#include <array>

#include "core/solvers/linear_algebra.h"

namespace armals {
namespace {

// A panel of this shape stays in the first-level cache.
constexpr Index kPanelRows = 384;
constexpr Index kPanelColumns = 8;
// Dot products shorter than this are mostly overhead.
constexpr Index kShort = 48;

}  // namespace

Columns columns_of(const Matrix& matrix, Index first_row) {
  Columns columns(matrix.cols());
  for (Index j = 0; j < matrix.cols(); ++j) columns[j] = matrix.col(j).data() + first_row;
  return columns;
}

void ColumnProducts::add_cross(const Columns& a, const Columns& b, Index rows,
                               bool upper_only, Matrix& sums) const {
  std::array<const double*, kPanelColumns> panel{};
  for (Index top = 0; top < rows; top += kPanelRows) {
    const Index height = std::min(kPanelRows, rows - top);
    for (Index left = 0; left < length(a); left += kPanelColumns) {
      const Index width = std::min(kPanelColumns, length(a) - left);
      for (Index i = 0; i < width; ++i) panel[i] = a[left + i] + top;
      for (Index j = upper_only ? left : 0; j < length(b); ++j) {
        kernels_.add_dots(b[j] + top, panel.data(), width, height, &sums(left, j));
      }
      monitor_.spend(height * width * length(b));
    }
  }
}

Matrix ColumnProducts::cross(const Columns& a, const Columns& b, Index rows) const {
  Matrix sums = Matrix::Zero(length(a), length(b));
  add_cross(a, b, rows, false, sums);
  return sums;
}

Matrix ColumnProducts::cross(const Matrix& a, const Matrix& b) const {
  if (a.rows() < kShort) return cross_product(a, b);
  return cross(columns_of(a), columns_of(b), a.rows());
}

Matrix ColumnProducts::gram(const Columns& a, Index rows) const {
  Matrix sums = Matrix::Zero(length(a), length(a));
  add_cross(a, a, rows, true, sums);
  for (Index j = 0; j < sums.cols(); ++j) {
    for (Index i = j + 1; i < sums.rows(); ++i) sums(i, j) = sums(j, i);
  }
  return sums;
}

Matrix ColumnProducts::times(const Matrix& a, const Matrix& b) const {
  return a.cols() < kShort ? product(a, b) : cross(a.transpose(), b);
}

Matrix ColumnProducts::combine(const Columns& columns, const Matrix& weights,
                               Index rows) const {
  Matrix result = Matrix::Zero(rows, weights.rows());
  std::vector<WeightedSeries> terms;
  for (Index top = 0; top < rows; top += kPanelRows) {
    const Index height = std::min(kPanelRows, rows - top);
    for (Index i = 0; i < weights.rows(); ++i) {
      terms.clear();
      for (Index j = 0; j < weights.cols(); ++j) {
        if (weights(i, j) != 0) terms.push_back({columns[j] + top, weights(i, j)});
      }
      if (terms.empty()) continue;
      kernels_.combine(terms.data(), length(terms), &result(top, i), height);
    }
    monitor_.spend(height * weights.size());
  }
  return result;
}

}  // namespace armals
