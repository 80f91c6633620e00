// Independent tasks on several threads.
#ifndef ARMALS_CORE_PARALLEL_H_
#define ARMALS_CORE_PARALLEL_H_

#include <functional>

#include "core/index.h"
#include "core/monitor.h"

namespace armals {

using Task = std::function<void(Index index, Monitor& monitor)>;

// Runs task(0), ..., task(count - 1), in any order. Only the calling thread uses
// `monitor`, and it reports the progress there. An exception from a task or from an
// interrupt stops all threads, and is thrown again once they have ended.
void parallel_for(Index count, int threads, Monitor& monitor, const Task& task);

}  // namespace armals

#endif  // ARMALS_CORE_PARALLEL_H_
