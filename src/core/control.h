// The settings of armals_control().
#ifndef ARMALS_CORE_CONTROL_H_
#define ARMALS_CORE_CONTROL_H_

#include <optional>

namespace armals {

// An empty setting leaves the choice to the estimator.
struct Control {
  std::optional<double> tolerance;
  std::optional<int> max_iterations;
  std::optional<int> starts;
  std::optional<int> long_ar;
  bool backcast = false;
  bool as_published = false;
  // Callers that fit many models can do without these.
  bool with_covariance = true;
  bool with_likelihood = true;
};

}  // namespace armals

#endif  // ARMALS_CORE_CONTROL_H_
