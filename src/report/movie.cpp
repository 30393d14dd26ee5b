#include "report/movie.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "report/gnuplot.hpp"
#include "report/movie_scenes.hpp"
#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/scratch_folder.hpp"

namespace stillfilm::report {
namespace {

constexpr int frames_per_second = 20, frames_per_script = 10;

void require_done(const ChildOutcome& outcome, const std::string& program) {
  if (outcome.status == ChildOutcome::missing)
    throw InputError(fmt::format("a movie needs {}, which was not found; install it{}", program,
                                 program == "ffmpeg" ? ", or ask for a .gif" : ""));
  if (outcome.status == ChildOutcome::failed)
    throw IoError(fmt::format("{} could not make the movie: {}", program, outcome.message));
}

ChildOutcome find_ffmpeg() { return run_child({"ffmpeg", "-version"}, "/"); }

void draw_scenes(const MovieScenes& scenes, int first, int last, const std::string& terminal, bool file_each,
                 const ScratchFolder& folder, const Monitor& monitor) {
  std::string script = scenes.opening(terminal) + (file_each ? "" : "set output 'movie'\n");
  for (int i = first; i < last; ++i) {
    monitor.throw_if_stopped();
    if (file_each) script += fmt::format("set output '{:04}.png'\n", i);
    script += scenes.scene(i);
  }
  const std::string name = fmt::format("from-{}.gp", first);
  OpenFile(folder / name, O_WRONLY | O_CREAT).write(script + "unset output\n");
  require_done(run_gnuplot(folder.path(), name), "gnuplot");
}

/// Left to itself, an ffmpeg without libx264 takes another encoder at a rate that makes blocks.
void encode_frames(const ScratchFolder& folder, const Monitor& monitor) {
  const auto encode = [&](const char* encoder, const char* option, const char* quality) {
    return run_child({"ffmpeg", "-v", "error", "-y", "-framerate", std::to_string(frames_per_second), "-i",
                      "%04d.png", "-c:v", encoder, option, quality, "-pix_fmt", "yuv420p", "-movflags",
                      "+faststart", "-f", "mp4", "movie"},
                     folder.path());
  };
  if (encode("libx264", "-crf", "18").status == ChildOutcome::done) return;
  monitor.throw_if_stopped();
  if (encode("libopenh264", "-b:v", "12M").status == ChildOutcome::done) return;
  require_done(encode("mpeg4", "-q:v", "2"), "ffmpeg");
  monitor.warn(
      "this ffmpeg could not write H.264, so the movie is MPEG-4 Part 2, which is larger and which browsers "
      "do "
      "not play; install an ffmpeg with libx264, or ask for a .gif");
}

}  // namespace

MovieFormat best_movie_format() {
  return find_ffmpeg().status == ChildOutcome::done ? MovieFormat::mp4 : MovieFormat::gif;
}

int write_movie(const StoredResult& run, const std::filesystem::path& file, MovieFormat format,
                const Monitor& monitor) {
  if (format == MovieFormat::mp4) require_done(find_ffmpeg(), "ffmpeg");
  const MovieScenes scenes(run);
  const ScratchFolder folder;
  if (format == MovieFormat::gif) {
    monitor.progress("drawing the movie", 0);
    draw_scenes(scenes, 0, scenes.count(),
                fmt::format("gif animate delay {} size 960,540 font 'sans,13'", 100 / frames_per_second),
                false, folder, monitor);
  } else {
    const int scripts = (scenes.count() + frames_per_script - 1) / frames_per_script;
    parallel_for(scripts, monitor, [&](int i, const Monitor& relay) {
      relay.progress("drawing the movie", 1.0 * i / scripts);
      draw_scenes(scenes, i * frames_per_script, std::min(scenes.count(), (i + 1) * frames_per_script),
                  "pngcairo size 1280,720 font 'sans,17' linewidth 1.4", true, folder, relay);
    });
    encode_frames(folder, monitor);
  }
  const std::string bytes = read_whole_file(folder.path() / "movie");
  if (format == MovieFormat::gif && !bytes.ends_with(';'))
    throw IoError("the movie is cut short; is the disk full?");
  write_file_atomically(file, bytes);
  monitor.progress("drawing the movie", 1);
  return scenes.count();
}

}  // namespace stillfilm::report
