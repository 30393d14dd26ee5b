#include "workflows/sweep/dispatch.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "core/serial_blas.hpp"
#include "core/threads.hpp"

namespace stillfilm {
namespace {

constexpr int dismissal = -1;
// MPI's own waits spin, and would take a core from the work.
constexpr std::chrono::milliseconds poll_interval{5};

class Dispatcher {
 public:
  Dispatcher(const std::vector<SweepTask>& tasks, double memory, const TaskBody& body, const Ranks& ranks,
             const Monitor& monitor)
      : tasks_(tasks), body_(body), ranks_(ranks), monitor_(monitor), free_memory_(memory) {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (tasks[i].after < 0) ready_.insert(i);
      if (tasks[i].after >= 0) followers_[tasks[i].after].push_back(i);
    }
    for (int rank = 1; rank < ranks.size; ++rank) idle_ranks_.push_back(rank);
  }

  // The futures of `running_` then wait for their tasks, which write checkpoints as they stop.
  ~Dispatcher() { stopping_ = true; }

  void run() {
    while (ended_ < tasks_.size()) {
      monitor_.throw_if_stopped();
      start_ready_tasks();
      wait_for_news();
      collect_ended_tasks();
      pass_on_news();
    }
  }

 private:
  struct Running {
    const SweepTask* task = nullptr;
    std::atomic<double> fraction = 0;
    std::atomic<bool> ended = false;
    std::future<void> result;
  };

  void start_ready_tasks() {
    for (; !ready_.empty(); ready_.erase(ready_.begin())) {
      const SweepTask& task = tasks_[*ready_.begin()];
      if (!idle_ranks_.empty()) {
        ranks_.send(idle_ranks_.back(), task.number);
        idle_ranks_.pop_back();
      } else if (running_.empty() || (task.threads <= free_threads_ && task.memory <= free_memory_)) {
        start_here(task);
      } else {
        return;
      }
    }
  }

  void start_here(const SweepTask& task) {
    free_threads_ -= task.threads;
    free_memory_ -= task.memory;
    Running& running = running_.emplace_back();
    running.task = &task;
    running.result = std::async(std::launch::async, [this, &running] {
      const SerialBlas serial_blas;
      set_threads(running.task->threads);
      body_(running.task->number, monitor_for(running));
      running.ended = true;
      news_.notify_one();
    });
  }

  // The caller's monitor may be used on the caller's thread only.
  Monitor monitor_for(Running& running) {
    return {.progress = [&running](const std::string&, double fraction) { running.fraction = fraction; },
            .warn =
                [this](const std::string& message) {
                  const std::scoped_lock lock(mutex_);
                  warnings_.push_back(message);
                },
            .stop_requested = [this] { return stopping_.load(); }};
  }

  void wait_for_news() {
    std::unique_lock lock(mutex_);
    news_.wait_for(lock, poll_interval);
  }

  void collect_ended_tasks() {
    running_.remove_if([this](Running& running) {
      if (!running.ended && running.result.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
        return false;
      running.result.get();
      free_threads_ += running.task->threads;
      free_memory_ += running.task->memory;
      note_end(running.task->number);
      return true;
    });
    while (const auto message = ranks_.size > 1 ? ranks_.receive() : std::nullopt) {
      idle_ranks_.push_back(message->sender);
      note_end(message->number);
    }
  }

  void note_end(int number) {
    ++ended_;
    ready_.insert(followers_[number].begin(), followers_[number].end());
  }

  void pass_on_news() {
    std::vector<std::string> warnings;
    {
      const std::scoped_lock lock(mutex_);
      warnings.swap(warnings_);
    }
    for (const std::string& warning : warnings) monitor_.warn(warning);
    auto done = static_cast<double>(ended_);
    for (const Running& running : running_) done += 0.99 * running.fraction;
    // A task's fraction starts again with each of its stages.
    fraction_ = std::max(fraction_, done / static_cast<double>(tasks_.size()));
    monitor_.progress("sweeping", fraction_);
  }

  const std::vector<SweepTask>& tasks_;
  const TaskBody& body_;
  const Ranks& ranks_;
  const Monitor& monitor_;
  std::set<std::size_t> ready_;
  std::map<int, std::vector<std::size_t>> followers_;
  std::vector<int> idle_ranks_;
  std::size_t ended_ = 0;
  double fraction_ = 0;
  int free_threads_ = thread_count();
  double free_memory_;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable news_;
  std::vector<std::string> warnings_;
  std::list<Running> running_;  // Last, so that the tasks end before what they use.
};

}  // namespace

void dispatch_tasks(const std::vector<SweepTask>& tasks, double memory, const TaskBody& body,
                    const Ranks& ranks, const Monitor& monitor) {
  Dispatcher(tasks, memory, body, ranks, monitor).run();
}

void dismiss_ranks(const Ranks& ranks) {
  for (int rank = 1; rank < ranks.size; ++rank) ranks.send(rank, dismissal);
}

void serve_tasks(const TaskBody& body, const Ranks& ranks, const Monitor& monitor) {
  const Monitor without_progress{.warn = monitor.warn, .stop_requested = monitor.stop_requested};
  while (true) {
    monitor.throw_if_stopped();
    const auto message = ranks.receive();
    if (!message) {
      std::this_thread::sleep_for(poll_interval);
      continue;
    }
    if (message->number == dismissal) return;
    body(message->number, without_progress);
    ranks.send(0, message->number);
  }
}

}  // namespace stillfilm
