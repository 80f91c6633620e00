// Eigen's index type without Eigen, for the files that need no matrices.
#ifndef ARMALS_CORE_INDEX_H_
#define ARMALS_CORE_INDEX_H_

#include <cstddef>

namespace armals {

using Index = std::ptrdiff_t;

template <class Container>
Index length(const Container& items) {
  return static_cast<Index>(items.size());
}

}  // namespace armals

#endif  // ARMALS_CORE_INDEX_H_
