#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace armals {
namespace {

constexpr std::chrono::milliseconds kReportInterval{100};

struct Cancelled : std::exception {};

class Crew {
 public:
  Crew(Index count, int threads, const Task& task)
      : count_(count),
        grain_(std::clamp<Index>(count / threads / 256, 1, 32)),
        task_(task) {}

  // Takes tasks until none is left, calling `between` now and then.
  void work(const Monitor::Poll& between) {
    const auto poll = [&] {
      if (stopping_) throw Cancelled();
      between();
    };
    Monitor monitor(poll, {});
    attempt([&] {
      for (Index begin = next_.fetch_add(grain_); begin < count_;
           begin = next_.fetch_add(grain_)) {
        const Index end = std::min(begin + grain_, count_);
        for (Index index = begin; index < end; ++index) task_(index, monitor);
        done_ += end - begin;
        changed_.notify_one();
        poll();
      }
    });
  }

  void wait(const Monitor::Poll& between) {
    while (done_ < count_ && !stopping_) {
      std::unique_lock<std::mutex> lock(mutex_);
      changed_.wait_for(lock, std::chrono::milliseconds(2));
      lock.unlock();
      attempt(between);
    }
  }

  Index done() const { return done_; }
  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void attempt(const std::function<void()>& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      stopping_ = true;
    }
  }

  Index count_;
  Index grain_;
  const Task& task_;
  std::atomic<Index> next_{0};
  std::atomic<Index> done_{0};
  std::atomic<bool> stopping_{false};
  std::mutex mutex_;
  std::condition_variable changed_;
  std::exception_ptr failure_;
};

}  // namespace

void parallel_for(Index count, int threads, Monitor& monitor, const Task& task) {
  Crew crew(count, std::max(threads, 1), task);
  std::vector<std::thread> helpers;
  helpers.reserve(std::max(threads, 1));
  try {
    while (length(helpers) + 1 < std::min<Index>(threads, count)) {
      helpers.emplace_back([&crew] { crew.work([] {}); });
    }
  } catch (const std::system_error&) {
    // The threads that did start, and this one, share the work.
  }
  auto reported = std::chrono::steady_clock::now();
  const auto report = [&] {
    const auto now = std::chrono::steady_clock::now();
    if (now - reported < kReportInterval) return;
    reported = now;
    monitor.report(crew.done(), count);
  };
  crew.work(report);
  crew.wait(report);
  for (std::thread& helper : helpers) helper.join();
  crew.rethrow_failure();
}

}  // namespace armals
