// Passes of an ARMA filter over a stretch of a problem's columns.
#ifndef ARMALS_CORE_SQUARES_SWEEP_H_
#define ARMALS_CORE_SQUARES_SWEEP_H_

#include <algorithm>
#include <vector>

#include "core/model/problem.h"
#include "core/solvers/linear_algebra.h"
#include "core/squares/arma_filter.h"
#include "core/squares/squares.h"

namespace armals {

// An amount to add to the response at one time.
struct Adjustment {
  Index time;
  double amount;
};

// Some consecutive rows. `columns` points at the first row of each.
struct Chunk {
  Index row;  // counted from the start of the sweep
  Index size;
  const std::vector<const double*>& columns;
};

class Sweep {
 public:
  // Covers `rows` differenced times from `begin`, which may be before the sample.
  Sweep(const Problem& problem, Index begin, Index rows,
        ArDirection direction = ArDirection::kForward);
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  Index rows() const { return rows_; }
  ArmaFilter& filter() { return filter_; }

  // Visits the first `rows` rows of the filtered response and regressors.
  template <class Visit>
  void visit_columns(Index rows, Visit visit) {
    for (ResidualStream& stream : streams_) stream.restart();
    for (Index row = 0; row < rows; row += filter_.chunk) {
      const Index size = std::min(filter_.chunk, rows - row);
      columns_.clear();
      append_filtered(0, row, size);
      visit(Chunk{row, size, columns_});
    }
  }

  // Visits the residuals at these weights; from Detail::kGradient also minus their
  // derivatives in the free ARMA coefficients; at kCurvature also those in the weights.
  template <class Visit>
  void visit_residuals(const Vector& weights, const std::vector<Adjustment>& adjustments,
                       Detail detail, Visit visit) {
    for (ResidualStream& stream : streams_) stream.restart();
    for (Index row = 0; row < rows_; row += filter_.chunk) {
      const Index size = std::min(filter_.chunk, rows_ - row);
      columns_.assign(1, streams_[0].next(errors(weights, adjustments, row, size), size));
      if (detail >= Detail::kGradient) {
        streams_[0].append_slopes(problem_.free_arma(), columns_);
      }
      if (detail == Detail::kCurvature) append_filtered(1, row, size);
      visit(Chunk{row, size, columns_});
    }
  }

  // Sets the sum of squares and, as asked, its gradient and curvature, at out.weights.
  // The curvature leaves out the first `skipped` rows.
  void sum_squares(const std::vector<Adjustment>& adjustments, Detail detail,
                   Index skipped, Evaluation& out);
  // The same with nothing adjusted or skipped, right after visit_columns() over all rows.
  // A sweep of one chunk still holds those columns, and need not filter them again.
  void sum_squares_of_columns(Detail detail, Evaluation& out);

 private:
  void start_sums(Detail detail);
  void add_sums(const Chunk& chunk, Detail detail, Index skipped);
  void finish_sums(Detail detail, Evaluation& out);
  void append_filtered(Index first_column, Index row, Index size);
  const double* errors(const Vector& weights, const std::vector<Adjustment>& adjustments,
                       Index row, Index size);

  const Problem& problem_;
  Index begin_;
  Index rows_;
  ArmaFilter filter_;
  std::vector<ResidualStream> streams_;
  std::vector<const double*> columns_;
  std::vector<const double*> shifted_;
  std::vector<WeightedSeries> terms_;
  std::vector<double> errors_;
  Vector sums_;
  Matrix gram_;
};

// Adds the cross-products of some columns to the lower triangle of `gram`.
void add_gram(const Kernels& kernels, const std::vector<const double*>& columns, Index n,
              Matrix& gram);

// From the cross-products of the response and the regressors, in the lower triangle of
// `gram`, sets out.weights and out.regression_gram.
bool solve_weights(const Matrix& gram, Cholesky& workspace, Evaluation& out);

// Projects all but the first `kept` variables out of the lower triangle of `gram`.
void project_gram(Matrix& gram, Index kept, Matrix& projected);

}  // namespace armals

#endif  // ARMALS_CORE_SQUARES_SWEEP_H_
