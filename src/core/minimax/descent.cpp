#include "core/minimax/descent.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace armals {
namespace {

// Shares of the objective.
constexpr double kDefaultTolerance = 1e-12;
constexpr double kNegligibleGain = 1e-9;

constexpr int kDefaultIterations = 500;
// A step that gains this many times the prediction was too short.
constexpr double kTooCurved = 1.25;
constexpr double kFirstRadius = 0.2;
constexpr double kLeastRadius = 1e-11;
constexpr double kLargestRadius = 1e4;
// An interior-point step ends about this short of an edge that it is heading for.
constexpr double kLanding = 1e-10;

}  // namespace

MinimaxDescent::MinimaxDescent(Surface& surface, const MinimaxTask& task,
                               Monitor& monitor)
    : surface_(surface),
      objective_(task.objective),
      monitor_(monitor),
      tolerance_(task.control.tolerance.value_or(kDefaultTolerance)),
      max_iterations_(task.control.max_iterations.value_or(kDefaultIterations)),
      selector_(task.objective),
      model_(surface, task.objective, monitor) {}

bool MinimaxDescent::evaluate(const Vector& point, Iterate& iterate) {
  iterate.point = point;
  if (!surface_.residuals(point, iterate.errors)) {
    met_guard_ = true;
    return false;
  }
  selector_.select(iterate.errors.data(), surface_.rows(), iterate.selection);
  const Index size = surface_.arma_size();
  iterate.barrier.value = 0;
  iterate.barrier.gradient.setZero(size);
  iterate.barrier.curvature.setZero(size, size);
  if (barrier_weight_ > 0) {
    Parameters parameters;
    surface_.to_parameters(point, parameters);
    surface_.coordinates().add_barrier(parameters.arma, barrier_weight_, iterate.barrier);
  }
  return std::isfinite(iterate.selection.size + iterate.barrier.value);
}

// The share of the objective that the step gains; minus infinity if it is not defined.
double MinimaxDescent::try_step(const Vector& change) {
  Vector point = current_.point + change;
  const Box& box = surface_.coordinates().box();
  for (Index j = 0; j < surface_.arma_size(); ++j) {
    if (point[j] > box.upper[j] - kLanding * std::abs(change[j])) point[j] = box.upper[j];
    if (point[j] < box.lower[j] + kLanding * std::abs(change[j])) point[j] = box.lower[j];
  }
  if (!evaluate(point, trial_)) return -kInfinity;
  return 1 - std::pow(trial_.selection.size / current_.selection.size, objective_.power) +
         current_.barrier.value - trial_.barrier.value;
}

// Replaces the trial and its `gain` only if this step gains more.
bool MinimaxDescent::try_instead(const Vector& change, double& gain) {
  std::swap(trial_, spare_);
  const double other = try_step(change);
  if (other > gain) {
    gain = other;
    return true;
  }
  std::swap(trial_, spare_);
  return false;
}

MinimaxSolution MinimaxDescent::descend(Vector& point, const Abandon& abandon) {
  MinimaxSolution solution;
  if (!evaluate(point, current_)) return solution;
  surface_.to_parameters(point, solution.parameters);
  model_.restart(current_.errors, current_.selection);
  const double rounding = surface_.problem().rounding_level();
  double radius = kFirstRadius;
  solution.converged = point.size() == 0;
  while (!solution.converged && length(solution.stability) < max_iterations_) {
    const double size = current_.selection.size;
    solution.converged = current_.errors.cwiseAbs().maxCoeff() <= rounding;
    if (solution.converged || abandon(current_.point, size) ||
        !model_.build(current_.point, current_.errors, current_.selection,
                      current_.barrier, radius)) {
      break;
    }
    const Step step = model_.solve(radius);
    const bool is_last =
        step.gain <= tolerance_ && step.doubt <= std::max(tolerance_, kNegligibleGain);
    double gain = try_step(step.change);
    if (!is_last && std::isfinite(gain) && gain < 0.5 * step.gain) {
      model_.correct(current_.errors, trial_.errors);
      try_instead(model_.solve(radius).change, gain);
    } else if (!is_last && gain > kTooCurved * step.gain) {
      // Making the model convex shortens its steps along a flat or concave ridge.
      double stretch = 3;
      while (stretch * step.length < kLargestRadius &&
             try_instead(stretch * step.change, gain)) {
        stretch *= 3;
      }
    }

    int changes = 0;
    if (gain > 0) {
      changes = count_changes(current_.selection.rows, trial_.selection.rows);
      std::swap(current_, trial_);
      surface_.to_parameters(current_.point, solution.parameters);
    }
    solution.stability.push_back(changes);
    trace_iteration(monitor_, current_.selection.size, changes, solution.parameters.arma);
    solution.converged = is_last;
    if (gain <= 0 || gain < 0.1 * step.gain) {
      radius = 0.3 * step.length;
    } else if (gain > 0.5 * step.gain) {
      radius = std::min(std::max(radius, 3 * step.length), kLargestRadius);
    }
    if (radius < kLeastRadius) {
      solution.converged =
          is_last || step.gain + step.doubt < kNegligibleGain + rounding / size;
      break;
    }
  }
  point = current_.point;
  solution.size = current_.selection.size;
  return solution;
}

MinimaxSolution MinimaxDescent::run(Vector& point, const Abandon& abandon) {
  Vector path = point;
  met_guard_ = false;
  MinimaxSolution direct = descend(point, abandon);
  if (!met_guard_ || !std::isfinite(direct.size)) return direct;

  // The model does not see the edge of a partly fixed MA factor, and a descent can jam
  // there. An interior path from the same start slides along it.
  MinimaxSolution interior;
  std::vector<int> stability;
  for (const double weight : {1e-3, 1e-5, 1e-7, 1e-9, 1e-11}) {
    barrier_weight_ = weight;
    interior = descend(path, [](const Vector&, double) { return false; });
    stability.insert(stability.end(), interior.stability.begin(),
                     interior.stability.end());
  }
  barrier_weight_ = 0;
  if (!(interior.size < direct.size)) return direct;
  interior.stability = std::move(stability);
  point = path;
  return interior;
}

}  // namespace armals
