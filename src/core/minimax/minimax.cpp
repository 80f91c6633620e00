#include "core/minimax/minimax.h"

#include <cmath>
#include <string>
#include <utility>

#include "core/inference/likelihood.h"
#include "core/kernels/flush_subnormals.h"
#include "core/minimax/errors.h"
#include "core/minimax/sandwich.h"
#include "core/minimax/solvers.h"

namespace armals {
namespace {

// Throws Error unless the method suits the problem.
Objective checked_objective(const Problem& problem, const MinimaxSettings& settings,
                            const Control& control) {
  if (problem.has_gaps()) {
    throw Error("missing_values",
                "The data have missing values, which a minimax fit cannot handle. Use a "
                "stretch without gaps, or arima_ls() with method \"ml\" or \"uls\".");
  }
  if (control.backcast && settings.method != MinimaxMethod::kGrid) {
    throw Error("bad_argument",
                "In a minimax fit, `presample` \"backcast\" needs method = \"grid\".");
  }
  const Index differenced = problem.orders().difference_degree();
  const Index given = differenced + problem.conditioning();
  if (differenced + problem.size() <= given + problem.free_parameters()) {
    throw_too_short(differenced + problem.size(), given + problem.free_parameters() + 1,
                    "A minimax fit conditions on the first " + std::to_string(given) +
                        "; arima_ls() with method \"ml\" needs fewer.");
  }
  const Objective objective(settings,
                            problem.size() - first_error(problem, control.backcast));
  if (settings.method != MinimaxMethod::kFinls && settings.method != MinimaxMethod::kWnls)
    return objective;
  if (objective.power != 2) {
    throw Error("bad_argument",
                "`power` must be 2 for \"finls\" and \"wnls\". Use method = \"exact\" or "
                "\"grid\".");
  }
  if (objective.k <= problem.free_parameters()) {
    throw Error(
        settings.method == MinimaxMethod::kWnls ? "singular" : "bad_argument",
        "`k` selects " + std::to_string(objective.k) + " of the errors, too few for " +
            std::to_string(problem.free_parameters()) +
            " coefficients: \"finls\" and \"wnls\" need more errors than coefficients. "
            "Use a larger `k`, or method = \"exact\".");
  }
  return objective;
}

MinimaxSolution solve(const Problem& problem, const MinimaxSettings& settings,
                      const Objective& objective, const Control& control,
                      Monitor& monitor) {
  Control for_start;
  for_start.starts = control.starts;
  for_start.with_covariance = false;
  Monitor untraced = monitor.without_trace();
  Estimate start = estimate_css(problem, for_start, untraced);
  const MinimaxTask task{
      problem, objective, control, {std::move(start.arma), std::move(start.weights)}};
  if (settings.method == MinimaxMethod::kExact) return solve_exact(task, monitor);
  if (settings.method == MinimaxMethod::kGrid)
    return solve_on_grid(task, settings.grid, monitor);
  return solve_filtered(task, settings.method, monitor);
}

double total_loss(const Objective& objective, double size) {
  return objective.larger_cost * static_cast<double>(objective.k) *
         std::pow(size, objective.power);
}

Estimate to_estimate(const Problem& problem, const MinimaxSettings& settings,
                     const Objective& objective, const Control& control,
                     const MinimaxSolution& solution, const Vector& errors,
                     Monitor& monitor) {
  Estimate estimate;
  estimate.arma = solution.parameters.arma;
  estimate.weights = solution.parameters.weights;
  estimate.mean_square = errors.squaredNorm() / static_cast<double>(errors.size());
  estimate.objective = total_loss(objective, solution.size);
  estimate.converged = solution.converged;
  estimate.iterations = static_cast<int>(solution.stability.size());
  if (control.with_covariance) {
    CovarianceResult result =
        minimax_covariance(problem, settings, control.backcast, solution.parameters,
                           MinimaxCovariance::kSandwich, monitor);
    estimate.covariance = std::move(result.covariance);
    estimate.covariance_note = std::move(result.note);
  }
  if (control.with_likelihood &&
      std::sqrt(estimate.mean_square) > problem.rounding_level()) {
    estimate.log_likelihood =
        exact_log_likelihood(problem, estimate.arma, estimate.weights, monitor);
  }
  return estimate;
}

// More iterations would not help a cycle, so the usual advice is replaced.
void explain_cycle(std::vector<Warning>& warnings) {
  for (Warning& warning : warnings) {
    if (warning.kind != "not_converged") continue;
    warning.message =
        "The filter cycles widely, so the estimate did not converge; the best point is "
        "kept. Use a larger `k`, or method = \"exact\".";
  }
}

}  // namespace

void trace_iteration(const Monitor& monitor, double size, int changes,
                     const Vector& arma) {
  if (!monitor.tracing()) return;
  monitor.trace("criterion " + number_text(std::log(size), 12) +
                    ", J = " + std::to_string(changes) + " at",
                arma.data(), arma.size());
}

Estimate estimate_minimax(const Problem& problem, const MinimaxSettings& settings,
                          const Control& control, Monitor& monitor) {
  const FlushSubnormals flush;
  const Objective objective = checked_objective(problem, settings, control);
  const MinimaxSolution solution = solve(problem, settings, objective, control, monitor);
  ErrorSeries series(problem, control.backcast, monitor);
  return to_estimate(problem, settings, objective, control, solution,
                     series.at(solution.parameters), monitor);
}

MinimaxFit fit_minimax(const Problem& problem, const MinimaxSettings& settings,
                       const Control& control, Monitor& monitor) {
  const FlushSubnormals flush;
  const Objective objective = checked_objective(problem, settings, control);
  MinimaxFit result;
  if (problem.scale() == 0) {  // every loss is zero, as for least squares
    result.fit = fit_arima(problem, find_method("css"), control, monitor);
    result.errors.setZero(problem.size() - first_error(problem, control.backcast));
  } else {
    MinimaxSolution solution = solve(problem, settings, objective, control, monitor);
    result.errors =
        ErrorSeries(problem, control.backcast, monitor).at(solution.parameters);
    result.fit = complete_fit(problem,
                              to_estimate(problem, settings, objective, control, solution,
                                          result.errors, monitor),
                              control, monitor);
    result.errors *= problem.scale();
    result.stability = std::move(solution.stability);
    result.cycled = solution.cycled;
    if (result.cycled) explain_cycle(result.fit.estimate.warnings);
  }

  Selection selection;
  Selector(objective).select(result.errors.data(), result.errors.size(), selection);
  result.selected = std::move(selection.rows);
  result.cutoff = selection.cutoff * std::pow(objective.larger_cost, 1 / objective.power);
  if (result.fit.variance == 0) return result;
  result.fit.objective = total_loss(objective, selection.size);
  if (!std::isnormal(result.fit.objective)) {
    result.fit.estimate.warnings.push_back({"objective_range",
                                            "With this `power`, the objective is outside "
                                            "the range of doubles. The estimates "
                                            "are not affected; rescale `x` to see it."});
  }
  return result;
}

}  // namespace armals
