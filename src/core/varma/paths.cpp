#include "core/varma/paths.h"

#include <cmath>

#include "core/condition.h"
#include "core/kernels/flush_subnormals.h"
#include "core/solvers/linear_algebra.h"
#include "core/solvers/square_systems.h"
#include "core/varma/kalman.h"

namespace armals::varma {
namespace {

Matrix run(StateSpace& space, Vector state, const Matrix& shocks, Monitor& monitor) {
  const FlushSubnormals flush;
  Matrix path(shocks.rows(), shocks.cols());
  Vector shock;
  for (Index t = 0; t < shocks.rows(); ++t) {
    shock = shocks.row(t).transpose();
    path.row(t) = (state.head(shock.size()) + shock).transpose();
    space.advance(state, space.loading, shock);
    monitor.spend(4 * space.ar.size());
  }
  return path;
}

// The state after these values, if their errors were zero.
Vector state_after(StateSpace& space, const Matrix& values) {
  const Index m = space.ar.cols();
  Vector state = Vector::Zero(space.size());
  for (Index t = 0; t < values.rows(); ++t) {
    space.advance(state, space.ar, values.row(t).transpose() - state.head(m));
  }
  return state;
}

}  // namespace

Matrix simulate(const Process& process, const Matrix& shocks, Monitor& monitor) {
  StateSpace space(process);
  return run(space, Vector::Zero(space.size()), shocks, monitor);
}

Outlook::Outlook(const Process& process, const Matrix& history,
                 const ColumnProducts& products) {
  const FlushSubnormals flush;
  Vector scale = process.sigma.diagonal().cwiseSqrt();
  scale = (scale.array() > 0).select(scale, 1.0);
  const Process unit = process.rescaled(scale.cwiseInverse());
  Matrix values = history.array().rowwise() / scale.transpose().array();
  Kalman kalman(unit, products);
  if (!kalman.start_stationary()) {
    const Index given = values.rows() < unit.ar_order() ? 0 : unit.ar_order();
    StateSpace space(unit);
    kalman.start_from(state_after(space, values.topRows(given)));
    values = values.bottomRows(values.rows() - given).eval();
  }
  if (values.rows() > 0 && !kalman.filter(values, Kalman::Keep::kNothing)) {
    throw Error("inadmissible",
                "The model cannot be run over its data: a variance is not positive, or "
                "the values overflow.");
  }
  mean = kalman.state();
  root = lower_root(kalman.variance());
  for (Index i = 0; i < mean.size(); ++i) {
    mean[i] *= scale[i % scale.size()];
    root.row(i) *= scale[i % scale.size()];
  }
}

Matrix simulate(const Process& process, const Outlook& outlook, const Vector& normals,
                const Matrix& shocks, Monitor& monitor) {
  StateSpace space(process);
  return run(space, outlook.mean + product(outlook.root, normals), shocks, monitor);
}

Matrix continue_path(const Process& process, const Matrix& start, const Matrix& shocks,
                     Monitor& monitor) {
  StateSpace space(process);
  Matrix path(start.rows() + shocks.rows(), shocks.cols());
  path.topRows(start.rows()) = start;
  path.bottomRows(shocks.rows()) = run(space, state_after(space, start), shocks, monitor);
  return path;
}

// The variance is the sum of the squared responses to independent sources: each column
// of the state's root once, and each orthogonal shock at every step.
Forecast forecast(const Process& process, const Matrix& history, Index horizon,
                  const ColumnProducts& products) {
  const Index m = process.series();
  Monitor& monitor = products.monitor();
  const Outlook outlook(process, history, products);
  StateSpace space(process);
  Matrix shocks = Matrix::Zero(horizon, m);
  Forecast result{run(space, outlook.mean, shocks, monitor), Matrix::Zero(horizon, m)};
  Matrix& variance = result.standard_error;
  const Matrix impact = lower_root(process.sigma);
  for (Index j = 0; j < m; ++j) {
    shocks.row(0) = impact.col(j).transpose();
    variance += run(space, Vector::Zero(space.size()), shocks, monitor).cwiseAbs2();
  }
  for (Index t = 1; t < horizon; ++t) variance.row(t) += variance.row(t - 1);
  shocks.row(0).setZero();
  for (Index j = 0; j < space.size(); ++j) {
    if (outlook.root(j, j) == 0) continue;
    variance += run(space, outlook.root.col(j), shocks, monitor).cwiseAbs2();
  }
  variance = variance.cwiseSqrt();
  return result;
}

Matrix impulse_responses(const Process& process, Index horizon, bool orthogonal,
                         Monitor& monitor) {
  const Index m = process.series();
  const Matrix impact = orthogonal ? lower_root(process.sigma) : Matrix::Identity(m, m);
  StateSpace space(process);
  Matrix shocks = Matrix::Zero(horizon + 1, m);
  Matrix responses(horizon + 1, m * m);
  for (Index j = 0; j < m; ++j) {
    shocks.row(0) = impact.col(j).transpose();
    responses.middleCols(j * m, m) =
        run(space, Vector::Zero(space.size()), shocks, monitor);
  }
  return responses;
}

}  // namespace armals::varma
