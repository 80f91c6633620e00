// First touching a long buffer can cost more than filtering it. Where the system offers
// large pages on request, this asks for them; it changes no contents.
#ifndef ARMALS_CORE_HUGE_PAGES_H_
#define ARMALS_CORE_HUGE_PAGES_H_

#include <cstddef>
#include <memory>

#include "core/index.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace armals {

inline void request_huge_pages([[maybe_unused]] double* values,
                               [[maybe_unused]] Index n) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21;
  void* start = values;
  std::size_t bytes = sizeof(double) * static_cast<std::size_t>(n);
  if (std::align(kPage, kPage, start, bytes) != nullptr) {
    madvise(start, bytes / kPage * kPage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace armals

#endif  // ARMALS_CORE_HUGE_PAGES_H_
