#pragma once

#include <pthread.h>

#include <memory>

namespace stillfilm {

/// Makes fork() wait for a global mutex, which the child would otherwise inherit locked by a thread that it
/// lacks. Call it once, to initialise a global. Whoever holds the mutex must not fork or take another such.
template <auto& mutex>
bool hold_across_fork() {
  // A recursive mutex knows its owner by an id that the child does not share, so the child makes a new one.
  return pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { std::construct_at(&mutex); }) == 0;
}

}  // namespace stillfilm
