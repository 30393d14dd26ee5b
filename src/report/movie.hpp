// The frames of a run as a film for a talk.
#pragma once

#include <filesystem>

#include "report/stored.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm::report {

enum class MovieFormat { mp4, gif };

/// MP4 if there is an ffmpeg to write it.
MovieFormat best_movie_format();

/// The file takes its name only once it is whole. Returns the number of frames. Throws InputError if a
/// program that the format needs is missing.
int write_movie(const StoredResult& run, const std::filesystem::path& file, MovieFormat format,
                const Monitor& monitor);

}  // namespace stillfilm::report
