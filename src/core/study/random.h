// Random errors for simulation studies. R's generator cannot be called from threads,
// and the standard library's distributions differ between platforms.
#ifndef ARMALS_CORE_STUDY_RANDOM_H_
#define ARMALS_CORE_STUDY_RANDOM_H_

#include <cstdint>

#include "core/index.h"

namespace armals {

// Each has mean zero and variance one.
struct ErrorLaw {
  enum class Family { kNormal, kStudent, kUniform, kLaplace, kExponential };
  Family family = Family::kNormal;
  double degrees_of_freedom = 5;  // of kStudent; above 2
};

// Steele, Lea and Flood's SplitMix64. It costs nothing to start, so that every
// replication has a stream of its own, whichever thread runs it.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t stream);
  void fill(const ErrorLaw& law, double* values, Index count);

 private:
  std::uint64_t bits();
  double uniform();  // in (0, 1)
  double student(double degrees_of_freedom);
  void fill_normal(double* values, Index count);

  std::uint64_t state_;
};

}  // namespace armals

#endif  // ARMALS_CORE_STUDY_RANDOM_H_
