#include "core/study/study.h"

#include <mutex>

#include "core/parallel.h"

namespace armals {

std::vector<Record> replicate(const Experiment& experiment,
                              const std::vector<Entrant>& entrants, Index first,
                              Index count, const MatrixView& given_errors, int threads,
                              Monitor& monitor) {
  std::vector<Record> records;
  records.reserve(entrants.size());
  for (const Entrant& entrant : entrants) {
    const Matrix blank = Matrix::Constant(entrant.terms, count, kMissing);
    records.push_back(
        {blank, blank, std::vector<int>(count), std::vector<int>(count), ""});
  }
  std::vector<Index> first_failures(entrants.size(), count);
  std::mutex failure_mutex;

  parallel_for(count, threads, monitor, [&](Index i, Monitor& own) {
    Matrix errors(experiment.burn_in + experiment.observations, experiment.series);
    if (given_errors.cols() > 0) {
      std::copy_n(given_errors.col(i).data(), errors.size(), errors.data());
    } else {
      RandomStream(experiment.seed, first + i)
          .fill(experiment.law, errors.data(), errors.size());
    }
    const Matrix sample =
        experiment.generator(errors, own).bottomRows(experiment.observations);
    for (Index k = 0; k < length(entrants); ++k) {
      Record& record = records[k];
      try {
        if (!sample.allFinite())
          throw Error("not_stationary", "The simulated series overflows.");
        const Trial trial =
            entrants[k].fitter({sample.data(), sample.rows(), sample.cols()}, own);
        record.estimates.col(i) = trial.estimates;
        record.standard_errors.col(i) = trial.standard_errors;
        record.converged[i] = trial.converged ? 1 : 0;
        record.piled_up[i] = trial.piled_up ? 1 : 0;
      } catch (const Error& error) {
        const std::lock_guard<std::mutex> lock(failure_mutex);
        if (i > first_failures[k]) continue;
        first_failures[k] = i;
        record.first_error = error.what();
      }
    }
  });
  return records;
}

}  // namespace armals
