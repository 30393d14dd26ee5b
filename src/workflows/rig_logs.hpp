// Reading the logs of a rig, for the commands that take them.
#pragma once

#include <filesystem>

#include "case/table/log.hpp"
#include "control/identification/recording.hpp"
#include "stillfilm/commands.hpp"

namespace stillfilm {

/// It reports its progress as `stage`, and can be stopped. `monitor` must outlive it.
ByteSource watched_bytes(const std::filesystem::path& file, const char* stage, const Monitor& monitor);

struct ReadRecording {
  Recording recording;  ///< Its commands are zero if the log has none.
  LogAccount account;
};

/// At the log's own rate, unless that is far finer than any wave. It passes on the reader's doubts as
/// warnings.
ReadRecording read_recording(const Case& c, const std::filesystem::path& file, const Monitor& monitor);

/// Throws InputError if writing results there might remove the log.
void refuse_to_lose_log(const Destination& to, const std::filesystem::path& log);

}  // namespace stillfilm
