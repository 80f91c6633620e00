#include "core/study/random.h"

#include <array>
#include <cmath>

namespace armals {
namespace {

std::uint64_t mix(std::uint64_t z) {
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

double bell(double x) { return std::exp(-x * x / 2); }

// Marsaglia and Tsang's ziggurat: 128 layers of equal area cover the half normal curve.
// The lowest includes the tail beyond kTail.
constexpr Index kLayers = 128;
constexpr double kTail = 3.442619855899;
constexpr double kLayerArea = 9.91256303526217e-3;

std::array<double, kLayers + 1> layer_widths() {
  std::array<double, kLayers + 1> widths{kLayerArea / bell(kTail), kTail};
  for (Index i = 2; i < kLayers; ++i) {
    widths[i] =
        std::sqrt(-2 * std::log(kLayerArea / widths[i - 1] + bell(widths[i - 1])));
  }
  return widths;
}

// In (-1, 1), from the upper bits.
double symmetric(std::uint64_t bits) {
  return (static_cast<double>(static_cast<std::int64_t>(bits >> 12U)) + 0.5) * 0x1p-51 -
         1;
}

}  // namespace

RandomStream::RandomStream(std::uint64_t seed, std::uint64_t stream)
    : state_(mix(mix(seed) + stream)) {}

std::uint64_t RandomStream::bits() { return mix(state_ += 0x9e3779b97f4a7c15U); }

double RandomStream::uniform() { return (symmetric(bits()) + 1) / 2; }

void RandomStream::fill_normal(double* values, Index count) {
  static const std::array<double, kLayers + 1> kWidths = layer_widths();
  for (Index t = 0; t < count;) {
    const std::uint64_t draw = bits();
    const std::uint64_t layer = draw % kLayers;
    const double x = symmetric(draw) * kWidths[layer];
    if (std::abs(x) < kWidths[layer + 1]) {
      values[t++] = x;
    } else if (layer == 0) {
      double excess = 0;
      do {
        excess = -std::log(uniform()) / kTail;
      } while (uniform() > bell(excess));
      values[t++] = std::copysign(kTail + excess, x);
    } else {
      const double floor = bell(kWidths[layer]);
      if (floor + uniform() * (bell(kWidths[layer + 1]) - floor) < bell(x))
        values[t++] = x;
    }
  }
}

// Bailey's polar method.
double RandomStream::student(double degrees_of_freedom) {
  while (true) {
    const double u = symmetric(bits());
    const double v = symmetric(bits());
    const double square = u * u + v * v;
    if (square >= 1) continue;
    const double stretch = std::expm1(-2 * std::log(square) / degrees_of_freedom);
    return u * std::sqrt((degrees_of_freedom - 2) * stretch / square);
  }
}

void RandomStream::fill(const ErrorLaw& law, double* values, Index count) {
  using Family = ErrorLaw::Family;
  if (law.family == Family::kNormal) return fill_normal(values, count);
  for (Index t = 0; t < count; ++t) {
    if (law.family == Family::kStudent) values[t] = student(law.degrees_of_freedom);
    if (law.family == Family::kUniform) values[t] = std::sqrt(3.0) * symmetric(bits());
    if (law.family == Family::kExponential) values[t] = -std::log(uniform()) - 1;
    if (law.family == Family::kLaplace) {
      const double u = symmetric(bits());
      values[t] = std::copysign(std::log(std::abs(u)), u) / std::sqrt(2.0);
    }
  }
}

}  // namespace armals
