#include "core/varma/regression.h"

#include <algorithm>
#include <utility>

namespace armals::varma {
namespace {

// Lets a singular regression finish, so that the caller can say what is wrong with it.
constexpr double kRidge = 1e-11;

}  // namespace

Matrix submatrix(const Matrix& matrix, const std::vector<Index>& rows,
                 const std::vector<Index>& columns) {
  Matrix result(length(rows), length(columns));
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) result(i, j) = matrix(rows[i], columns[j]);
  }
  return result;
}

Regression::Regression(const Design& design, const Restrictions& restrictions,
                       Vector weights, const ColumnProducts& products)
    : design_(design),
      restrictions_(restrictions),
      weights_(std::move(weights)),
      products_(products),
      equations_(restrictions.shape.series) {
  std::vector<Index> uses(restrictions.parameters);
  for (const Cell& cell : restrictions.cells) {
    if (++uses[cell.parameter] == 2) common_.push_back(cell.parameter);
  }
  std::vector<std::vector<Index>> columns(equations_.size());
  for (const Cell& cell : restrictions.cells) {
    Equation& equation = equations_[cell.row];
    if (uses[cell.parameter] == 1) {
      columns[cell.row].push_back(cell.column);
      equation.parameters.push_back(cell.parameter);
    } else {
      const Index place =
          std::find(common_.begin(), common_.end(), cell.parameter) - common_.begin();
      equation.common.push_back({cell.row, cell.column, place});
    }
  }
  for (Index i = 0; i < length(equations_); ++i) {
    Index& group = equations_[i].group;
    while (group < length(groups_) && groups_[group].columns != columns[i]) ++group;
    if (group == length(groups_)) groups_.push_back({columns[i], {}});
  }
}

std::vector<std::vector<Index>> Regression::column_sets() const {
  std::vector<std::vector<Index>> sets;
  sets.reserve(groups_.size());
  for (const Group& group : groups_) sets.push_back(group.columns);
  return sets;
}

void Regression::update_gram() {
  const Columns& regressors = design_.regressors();
  if (gram_.size() == 0) {
    gram_ = products_.gram(regressors, design_.rows());
    moments_ = products_.cross(design_.responses(), regressors, design_.rows());
    return;
  }
  Columns changed;
  for (Index j = 0; j < length(regressors); ++j) {
    if (design_.holds_errors(j)) changed.push_back(regressors[j]);
  }
  Columns all = regressors;
  all.insert(all.end(), design_.responses().begin(), design_.responses().end());
  const Matrix sums = products_.cross(all, changed, design_.rows());
  for (Index j = 0, next = 0; j < length(regressors); ++j) {
    if (!design_.holds_errors(j)) continue;
    gram_.col(j) = sums.col(next).head(gram_.rows());
    gram_.row(j) = sums.col(next).head(gram_.rows()).transpose();
    moments_.col(j) = sums.col(next++).tail(moments_.rows());
  }
}

bool Regression::factorise(double ridge) {
  ridge *= static_cast<double>(design_.rows());
  for (Group& group : groups_) {
    Matrix own = submatrix(gram_, group.columns, group.columns);
    own.diagonal().array() += ridge;
    if (!group.cholesky.factorise(own)) return false;
    products_.monitor().spend(own.size() * own.rows());
  }
  if (common_.empty()) return true;
  Matrix schur = Matrix::Zero(length(common_), length(common_));
  for (Index i = 0; i < length(equations_); ++i) {
    Equation& equation = equations_[i];
    const Group& group = groups_[equation.group];
    Matrix mixed = Matrix::Zero(length(group.columns), length(common_));
    for (const Cell& cell : equation.common) {
      mixed.col(cell.parameter) = submatrix(gram_, group.columns, {cell.column});
      schur(cell.parameter, cell.parameter) += weights_[i] * ridge;
      for (const Cell& other : equation.common) {
        schur(cell.parameter, other.parameter) +=
            weights_[i] * gram_(cell.column, other.column);
      }
    }
    equation.dependence = mixed;
    group.cholesky.solve_in_place(equation.dependence);
    schur -= weights_[i] * cross_product(mixed, equation.dependence);
  }
  return common_cholesky_.factorise(schur);
}

Matrix Regression::solve(Matrix right) const {
  const auto rows_of = [&](const std::vector<Index>& rows) {
    Matrix part(length(rows), right.cols());
    for (Index i = 0; i < part.rows(); ++i) part.row(i) = right.row(rows[i]);
    return part;
  };
  const auto store = [&](const std::vector<Index>& rows, const Matrix& part) {
    for (Index i = 0; i < part.rows(); ++i) right.row(rows[i]) = part.row(i);
  };
  Matrix common = rows_of(common_);
  if (!common_.empty()) {
    for (const Equation& equation : equations_) {
      common -= cross_product(equation.dependence, rows_of(equation.parameters));
    }
    common_cholesky_.solve_in_place(common);
    store(common_, common);
  }
  for (Index i = 0; i < length(equations_); ++i) {
    const Equation& equation = equations_[i];
    Matrix own = rows_of(equation.parameters) / weights_[i];
    groups_[equation.group].cholesky.solve_in_place(own);
    if (!common_.empty()) own -= product(equation.dependence, common);
    store(equation.parameters, own);
    products_.monitor().spend(own.size() * own.rows());
  }
  return right;
}

Vector Regression::step(const Matrix& cross_products) const {
  return solve(
      restrictions_.collect(cross_products.array().colwise() * weights_.array()));
}

double Regression::share_explained(const Vector& change, const Matrix& errors) const {
  const Matrix moved = restrictions_.coefficients(change) - restrictions_.fixed;
  const Vector explained = product(moved, gram_).cwiseProduct(moved).rowwise().sum();
  return explained.cwiseQuotient(errors.colwise().squaredNorm().transpose()).sum();
}

Vector Regression::fit() {
  update_gram();
  if (!gram_.allFinite() || !(factorise(0) || factorise(kRidge))) {
    return Vector::Constant(restrictions_.parameters, kMissing);
  }
  return step(moments_ - product(restrictions_.fixed, gram_));
}

}  // namespace armals::varma
