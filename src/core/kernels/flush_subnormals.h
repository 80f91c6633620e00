// Recursions decay into subnormal numbers, which x86 processors handle very slowly.
#ifndef ARMALS_CORE_KERNELS_FLUSH_SUBNORMALS_H_
#define ARMALS_CORE_KERNELS_FLUSH_SUBNORMALS_H_

#include "core/kernels/kernels.h"

#ifdef ARMALS_X86
#include <xmmintrin.h>
#endif

namespace armals {

// While it lives, this thread rounds subnormal results to zero.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(exchange_mode(kFlushToZero)) {}
  ~FlushSubnormals() { exchange_mode(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  static constexpr unsigned kFlushToZero = 0x8000;

  static unsigned exchange_mode(unsigned mode) {
#ifdef ARMALS_X86
    const unsigned status = _mm_getcsr();
    _mm_setcsr((status & ~kFlushToZero) | mode);
    return status & kFlushToZero;
#else
    return mode;
#endif
  }

  unsigned saved_;
};

}  // namespace armals

#endif  // ARMALS_CORE_KERNELS_FLUSH_SUBNORMALS_H_
