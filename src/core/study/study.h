// The replications of one design, each fitted by every estimator.
#ifndef ARMALS_CORE_STUDY_STUDY_H_
#define ARMALS_CORE_STUDY_STUDY_H_

#include <cstdint>
#include <string>
#include <vector>

#include "core/study/fitter.h"
#include "core/study/generator.h"
#include "core/study/random.h"

namespace armals {

struct Experiment {
  Generator generator;
  Index series = 1;
  Index observations = 0;
  Index burn_in = 0;
  ErrorLaw law;
  std::uint64_t seed = 0;
};

struct Entrant {
  Fitter fitter;
  Index terms = 0;
};

// A column or entry for each replication. A failed fit leaves NaN.
struct Record {
  Matrix estimates;
  Matrix standard_errors;
  std::vector<int> converged;
  std::vector<int> piled_up;
  std::string first_error;
};

// Runs `count` replications from number `first`. Each takes its errors from a column of
// `given_errors`, or if there is none from its own stream.
std::vector<Record> replicate(const Experiment& experiment,
                              const std::vector<Entrant>& entrants, Index first,
                              Index count, const MatrixView& given_errors, int threads,
                              Monitor& monitor);

}  // namespace armals

#endif  // ARMALS_CORE_STUDY_STUDY_H_
