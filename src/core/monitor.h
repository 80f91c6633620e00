// The core's only link to its caller while it works. Each thread needs its own.
#ifndef ARMALS_CORE_MONITOR_H_
#define ARMALS_CORE_MONITOR_H_

#include <functional>
#include <string>
#include <utility>

#include "core/condition.h"
#include "core/index.h"

namespace armals {

class Monitor {
 public:
  using Poll = std::function<void()>;  // throws to interrupt the work
  using Log = std::function<void(const std::string&)>;
  using Progress = std::function<void(Index done, Index total)>;

  Monitor() = default;
  Monitor(Poll poll, Log log, Progress progress = {})
      : poll_(std::move(poll)), log_(std::move(log)), progress_(std::move(progress)) {}

  // Reports roughly how many arithmetic operations were done. Polling only after
  // enough of them keeps its cost out of small fits.
  void spend(Index operations) {
    unpolled_ += operations;
    if (unpolled_ < kOperationsPerPoll) return;
    unpolled_ = 0;
    if (poll_) poll_();
  }

  void report(Index done, Index total) const {
    if (poll_) poll_();
    if (progress_) progress_(done, total);
  }

  bool tracing() const { return static_cast<bool>(log_); }
  void trace(const std::string& line) const { log_(line); }
  void trace(std::string label, const double* values, Index count) const {
    for (Index j = 0; j < count; ++j) label += " " + number_text(values[j]);
    log_(label);
  }
  Monitor without_trace() const { return {poll_, {}, progress_}; }

 private:
  static constexpr Index kOperationsPerPoll = 20'000'000;
  Poll poll_;
  Log log_;
  Progress progress_;
  Index unpolled_ = 0;
};

}  // namespace armals

#endif  // ARMALS_CORE_MONITOR_H_
