#include "workflows/run/rig_log.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>

namespace stillfilm {
namespace {

// Rows that come far faster than any wave are interpolated between steps of at most this length, if no pump
// needs a step for each.
constexpr double longest_interpolated_step = 0.55;

long rows_a_stop(ClosedLoopSimulation& simulation, const Rig& rig) {
  if (simulation.is_commanded() || rig.dither > 0) return 1;
  return std::max(1L, static_cast<long>(longest_interpolated_step /
                                        (rig.sensors.interval > 0 ? rig.sensors.interval : rig.step)));
}

}  // namespace

RigLog::RigLog(ClosedLoopSimulation& simulation, const Rig& rig, const NamedArrays& state)
    : simulation_(simulation),
      stride_(rows_a_stop(simulation, rig)),
      readings_(simulation, rig, stride_ > 1 ? 2 * longest_interpolated_step : 0),
      si_(rig.plant.film),
      measures_(rig.measures()),
      slopes_(rig.sensors.slope != 0),
      row_(std::lround(
          std::ceil((simulation.time() + readings_.timing().delay) / readings_.timing().interval - 1e-8))) {
  if (!state.contains("log")) return;
  const std::vector<double>& stored = stored_array(state, "log", 2);
  row_ = std::lround(stored[0]);
  bytes_ = std::lround(stored[1]);
  readings_.restore(state);
}

// To the last digit as a sampled law has it.
double RigLog::time_of(long row) const {
  return static_cast<double>(row * readings_.timing().ticks_per_interval) * readings_.timing().tick();
}

std::string RigLog::header() const {
  const auto unit = [&](const char* name) { return si_.known() ? fmt::format(" ({})", name) : ""; };
  std::string text = "t" + unit("s");
  for (std::size_t i = 1; i <= simulation_.chain().sensors().count(); ++i)
    text += slopes_ ? fmt::format(",slope{} (rad)", i) : fmt::format(",h{}{}", i, unit("m"));
  for (std::size_t i = 1; i <= simulation_.amplitudes().size(); ++i)
    text += fmt::format(",a{}{}", i, unit(names_of(measures_[i - 1]).unit));
  return text + '\n';
}

void RigLog::open(const std::filesystem::path& path, const Monitor& monitor) {
  const OpenFile& file = file_.emplace(path, O_WRONLY | O_CREAT | O_APPEND);
  if (std::error_code unknown; file_size(path, unknown) < bytes_) {
    monitor.warn(fmt::format("{} is missing or cut short, so the new one begins at t = {}", path.string(),
                             si_.time_text(time_of(row_), 6)));
    bytes_ = 0;
  }
  if (::ftruncate(file.descriptor(), static_cast<off_t>(bytes_)) != 0) throw_file_error("write", path, errno);
  if (bytes_ == 0) unwritten_ = header();
}

void RigLog::add_row() {
  const std::span<const double> commands = simulation_.commands();
  std::vector<double> heights = simulation_.chain().sensors().for_user(readings_.at(time_of(row_)));
  for (const int sensor : simulation_.chain().sensors().dead()) heights[sensor] = NAN;
  const auto out = std::back_inserter(unwritten_);
  fmt::format_to(out, "{:.12g}", time_of(row_) * si_.seconds);
  for (const double height : heights) {
    unwritten_ += ',';
    if (!std::isnan(height)) fmt::format_to(out, "{}", height * (si_.known() && !slopes_ ? si_.metres : 1));
  }
  for (std::size_t i = 0; i < commands.size(); ++i)
    fmt::format_to(out, ",{}", commands[i] * (si_.known() ? si_.unit(measures_[i]) : 1));
  unwritten_ += '\n';
  ++row_;
  unwritten_values_ += heights.size() + commands.size();
  if (unwritten_values_ > 4096) write_out(false);
}

void RigLog::advance_to(double end, const Monitor& monitor, const std::function<void()>& after_step) {
  const double slack = 1e-9 * readings_.timing().interval + 1e-14 * std::abs(end);
  for (double stop = NAN; stop != end;) {
    const double due = time_of(row_ + (stride_ - row_ % stride_) % stride_);
    stop = due < end - slack ? due : end;
    readings_.advance_to(stop, due, monitor, after_step);
    while (time_of(row_) <= stop + slack) add_row();
  }
}

void RigLog::write_out(bool to_disk) {
  if (file_) file_->append(unwritten_);
  if (file_ && to_disk) file_->flush_to_disk();
  bytes_ += unwritten_.size();
  unwritten_.clear();
  unwritten_values_ = 0;
  simulation_.grid().crew().meet();
}

void RigLog::save(NamedArrays& state) {
  flush();
  readings_.save(state);
  state["log"] = {static_cast<double>(row_), static_cast<double>(bytes_)};
}

}  // namespace stillfilm
