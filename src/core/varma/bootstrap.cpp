#include "core/varma/bootstrap.h"

#include <atomic>
#include <random>

#include "core/parallel.h"
#include "core/varma/paths.h"

namespace armals::varma {
namespace {

// It keeps the data's first p rows, and their gaps.
Matrix resample(const Resampling& fit, std::uint64_t seed, Monitor& monitor) {
  const MatrixView& series = fit.data.series;
  const Index p = fit.process.ar_order();
  const Matrix start = series.topRows(p) - fit.level.topRows(p);
  std::mt19937_64 generator(seed);
  const auto pool = static_cast<std::uint64_t>(fit.residuals.rows());
  Matrix shocks(series.rows() - p, series.cols());
  for (Index t = 0; t < shocks.rows(); ++t) {
    shocks.row(t) = fit.residuals.row(static_cast<Index>(generator() % pool));
  }
  const Matrix path = continue_path(fit.process, start.array().isNaN().select(0.0, start),
                                    shocks, monitor);
  return series.array().isNaN().select(kMissing, path + fit.level);
}

}  // namespace

Replicates bootstrap_responses(const Resampling& fit, Index horizon, bool orthogonal,
                               const std::vector<std::uint64_t>& seeds, int threads,
                               Monitor& monitor) {
  const Index m = fit.process.series();
  Control control = fit.control;
  control.with_covariance = control.with_likelihood = false;
  Replicates result{Matrix::Constant((horizon + 1) * m * m, length(seeds), kMissing)};
  std::atomic<Index> unconverged{0};
  parallel_for(length(seeds), threads, monitor, [&](Index run, Monitor& own) {
    const Matrix series = resample(fit, seeds[run], own);
    try {
      const Fit refit =
          fit_varma({{series.data(), series.rows(), m}, fit.data.regressors},
                    fit.specification, fit.method, control, own);
      const Matrix responses = impulse_responses(refit.process, horizon, orthogonal, own);
      result.responses.col(run) = VectorView(responses.data(), responses.size());
      if (!refit.converged) ++unconverged;
    } catch (const Error&) {
      // The column stays missing, and the caller counts it.
    }
  });
  result.unconverged = unconverged;
  return result;
}

}  // namespace armals::varma
