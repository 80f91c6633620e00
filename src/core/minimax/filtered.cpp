// FINLS and WNLS: Gauss-Newton steps on the errors that the filter W lets through.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>

#include "core/condition.h"
#include "core/estimators/starts.h"
#include "core/inference/covariance.h"
#include "core/minimax/solvers.h"
#include "core/model/polynomial.h"

namespace armals {
namespace {

constexpr double kStepTolerance = 1e-8;
constexpr int kMostSteps = 500;
// The paper says only "until convergence".
constexpr double kPublishedTolerance = 1e-6;
constexpr int kPublishedIterations = 200;
// A cycle can still drift downhill. It ends after this many iterations that together gain
// less than kProgress / n of the objective; a standard error is worth about 2 / n.
constexpr Index kPatience = 8;
constexpr double kProgress = 1e-3;

std::uint64_t fingerprint(const std::vector<Index>& rows) {
  std::uint64_t hash = 0;
  for (const Index row : rows) {
    hash =
        (hash ^ (hash >> 29) ^ static_cast<std::uint64_t>(row + 1)) * 0x9E3779B97F4A7C15;
  }
  return hash;
}

// Watches for a filter that returns while the objective no longer falls.
class CycleDetector {
 public:
  explicit CycleDetector(Index rows) : rows_(static_cast<double>(rows)) {}

  bool is_cycling(const Selection& selection, int changes) {
    const Index now = length(sizes_);
    sizes_.push_back(selection.size);
    records_.push_back(now == 0 ? selection.size
                                : std::min(selection.size, records_.back()));
    if (changes > 0 && ++visits_[fingerprint(selection.rows)] > 1) last_return_ = now;
    return now >= kPatience && last_return_ > now - kPatience &&
           excess(records_[now - kPatience]) < kProgress;
  }

  // Footnote 3's "substantial stability": the cycle stays within about a standard error
  // of its best point.
  bool is_tight() const {
    return excess(*std::max_element(sizes_.end() - kPatience, sizes_.end())) < 2;
  }

 private:
  double excess(double size) const {
    return 2 * rows_ * std::log(size / records_.back());
  }

  double rows_;
  std::vector<double> sizes_;
  std::vector<double> records_;
  std::unordered_map<std::uint64_t, int> visits_;
  Index last_return_ = -1;
};

// The step of (10) or (12), with the plus sign that X = minus the derivatives needs.
// Unequal costs weigh the selected rows. `columns` holds the residuals, then X.
Vector filtered_step(const MinimaxTask& task, MinimaxMethod method, const Matrix& columns,
                     const std::vector<Index>& filter) {
  const Index size = columns.cols() - 1;
  Matrix kept(length(filter), size + 1);
  for (Index i = 0; i < length(filter); ++i) {
    kept.row(i) =
        std::abs(task.objective.tilt(columns(filter[i], 0))) * columns.row(filter[i]);
  }
  const Matrix& transfer = method == MinimaxMethod::kWnls ? kept : columns;
  std::vector<const double*> slopes;
  Vector step(size);
  for (Index j = 0; j < size; ++j) {
    slopes.push_back(transfer.col(j + 1).data());
    step[j] = kept.col(0).dot(kept.col(j + 1));
  }
  Matrix gram = Matrix::Zero(size, size);
  add_gram(task.problem.kernels(), slopes, transfer.rows(), gram);
  if (method == MinimaxMethod::kWnls &&
      invert_if_well_determined(gram, kIdentification).size() == 0) {
    throw Error("singular", "The system X'WX of `method` \"wnls\" is singular: the " +
                                std::to_string(filter.size()) +
                                " selected errors do not determine the coefficients. Use "
                                "a larger `k`, or method = \"exact\" or \"finls\".");
  }
  // Where AR and MA roots cancel, this keeps the step out of the flat direction.
  gram.diagonal().array() += 1e-12 * gram.diagonal().array() + 1e-20;
  Cholesky cholesky;
  if (!cholesky.factorise(gram)) return Vector::Constant(size, kMissing);
  cholesky.solve_in_place(step);
  return step;
}

// An MA part that leaves the invertible region is drawn back to its edge.
bool take_step(const Surface& surface, const Vector& step, Parameters& parameters) {
  const Problem& problem = surface.problem();
  for (Index j = 0; j < surface.arma_size(); ++j)
    parameters.arma[problem.free_arma()[j]] += step[j];
  parameters.weights += step.tail(problem.regressors());
  if (!step.allFinite()) return false;
  if (roots_within(problem.orders(), Side::kMa, parameters.arma.data(), 1)) return true;
  const std::optional<Vector> x = surface.coordinates().from_arma(parameters.arma);
  return x && surface.coordinates().to_arma(*x, parameters.arma);
}

// Step 1: least squares, unless the user has a preliminary estimate.
Parameters first_iterate(const MinimaxTask& task, Surface& surface, Monitor& monitor) {
  Parameters start = task.least_squares;
  if (!task.problem.has_initial()) return start;
  const std::optional<Vector> point =
      surface.to_point(starting_points(task.problem, 1, monitor)[0], 1);
  if (point) surface.to_parameters(*point, start);
  return start;
}

}  // namespace

MinimaxSolution solve_filtered(const MinimaxTask& task, MinimaxMethod method,
                               Monitor& monitor) {
  const bool published = task.control.as_published;
  const double tolerance =
      task.control.tolerance.value_or(published ? kPublishedTolerance : kStepTolerance);
  const int max_iterations =
      task.control.max_iterations.value_or(published ? kPublishedIterations : kMostSteps);
  Surface surface(task.problem, ArRegion::kFree, monitor);
  ConditionalSquares squares(task.problem, monitor);
  Selector selector(task.objective);
  CycleDetector detector(squares.count());
  Parameters parameters = first_iterate(task, surface, monitor);
  Matrix columns;
  Selection selection;
  const auto evaluate = [&] {
    squares.linearise(parameters.arma, parameters.weights, columns);
    selector.select(columns.data(), columns.rows(), selection);
    return std::isfinite(selection.size);
  };

  MinimaxSolution solution;
  solution.parameters = parameters;
  if (!evaluate()) return solution;
  solution.size = selection.size;
  solution.converged = task.problem.free_parameters() == 0 ||
                       selection.size <= task.problem.rounding_level();
  std::vector<Index> filter = selection.rows;
  int unchanged = 0;
  while (!solution.converged && length(solution.stability) < max_iterations) {
    const Vector step = filtered_step(task, method, columns, filter);
    if (!take_step(surface, step, parameters) || !evaluate()) break;
    // Section 5: once three filters in a row agree, W "is not computed anymore".
    const bool frozen = published && unchanged >= 2;
    const int changes = frozen ? 0 : count_changes(filter, selection.rows);
    if (!frozen) filter = selection.rows;
    unchanged = changes == 0 ? unchanged + 1 : 0;
    solution.stability.push_back(changes);
    trace_iteration(monitor, selection.size, changes, parameters.arma);
    if (published || selection.size <= solution.size) {
      solution.parameters = parameters;
      solution.size = selection.size;
    }
    solution.converged = step.cwiseAbs().maxCoeff() < tolerance;
    solution.cycled = !solution.converged && detector.is_cycling(selection, changes);
    if (solution.cycled && !published) {
      solution.converged = detector.is_tight();
      break;
    }
  }
  return solution;
}

}  // namespace armals
