#pragma once

#include <atomic>
#include <thread>

#include "core/threads.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// A parallel_for that can be stopped. Only the calling thread may use `monitor`, so body(i, relay) gets a
/// stand-in, through which that thread passes a request to stop on to the others. It drops warnings.
template <class Body>
void parallel_for(int count, const Monitor& monitor, const Body& body) {
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> stopped = false;
  Monitor relay;
  relay.stop_requested = [&] {
    if (std::this_thread::get_id() == caller && monitor.stop_requested()) stopped = true;
    return stopped.load();
  };
  relay.progress = [&](const std::string& stage, double fraction) {
    if (std::this_thread::get_id() == caller) monitor.progress(stage, fraction);
  };
  // A lone item keeps the threads for itself.
  if (count == 1) return body(0, relay);
  parallel_for(count, [&](int i) {
    relay.throw_if_stopped();
    body(i, relay);
  });
}

}  // namespace stillfilm
