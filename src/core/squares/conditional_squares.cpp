#include "core/squares/conditional_squares.h"

#include <cmath>

namespace armals {

void require_conditional_rows(const Problem& problem) {
  const Index given = problem.orders().difference_degree();
  const Index needed = problem.conditioning() + problem.free_parameters() + 1;
  if (problem.size() >= needed) return;
  throw_too_short(given + problem.size(), given + needed,
                  "The method conditions on the first " +
                      std::to_string(given + problem.conditioning()) +
                      "; method = \"ml\" needs fewer.");
}

ConditionalSquares::ConditionalSquares(const Problem& problem, Monitor& monitor)
    : problem_(problem),
      monitor_(monitor),
      sweep_(problem, problem.conditioning(), problem.size() - problem.conditioning()) {}

double ConditionalSquares::cost() const {
  const Index columns = 1 + problem_.orders().coefficients() + problem_.regressors();
  return static_cast<double>(count()) * static_cast<double>(columns * (columns + 8));
}

bool ConditionalSquares::evaluate(const Vector& arma, const Request& request,
                                  Evaluation& out) {
  monitor_.spend(static_cast<Index>(cost()));
  sweep_.filter().set(arma.data());
  if (request.weights == nullptr && problem_.regressors() > 0) {
    gram_.setZero(1 + problem_.regressors(), 1 + problem_.regressors());
    sweep_.visit_columns(count(), [this](const Chunk& chunk) {
      add_gram(problem_.kernels(), chunk.columns, chunk.size, gram_);
    });
    if (!solve_weights(gram_, cholesky_, out)) return false;
    sweep_.sum_squares_of_columns(request.detail, out);
  } else {
    if (request.weights != nullptr) out.weights = *request.weights;
    sweep_.sum_squares({}, request.detail, 0, out);
  }
  return std::isfinite(out.sum_of_squares);
}

void ConditionalSquares::write_residuals(const Vector& arma, const Vector& weights,
                                         double unit, double* residuals) {
  sweep_.filter().set(arma.data());
  sweep_.visit_residuals(weights, {}, Detail::kValue, [&](const Chunk& chunk) {
    const WeightedSeries scaled{chunk.columns[0], unit};
    problem_.kernels().combine(&scaled, 1, residuals + chunk.row, chunk.size);
  });
}

void ConditionalSquares::linearise(const Vector& arma, const Vector& weights,
                                   Matrix& columns) {
  monitor_.spend(static_cast<Index>(cost()));
  columns.resize(count(), 1 + problem_.free_parameters());
  sweep_.filter().set(arma.data());
  sweep_.visit_residuals(weights, {}, Detail::kCurvature, [&](const Chunk& chunk) {
    for (Index j = 0; j < columns.cols(); ++j) {
      std::copy_n(chunk.columns[j], chunk.size, &columns(chunk.row, j));
    }
  });
}

}  // namespace armals
