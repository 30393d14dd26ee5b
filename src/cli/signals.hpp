#pragma once

namespace stillfilm {

/// From now on SIGINT, SIGTERM, SIGHUP and the warnings of schedulers only ask the work to stop, so that it
/// can write a checkpoint, and a closed pipe or a file size limit is an error of the write that meets it.
/// Ctrl-C again, after a second, kills.
void catch_signals();

/// The number of the first signal that asked to stop, or 0.
int caught_signal();

}  // namespace stillfilm
