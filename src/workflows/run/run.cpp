#include <fmt/core.h>

#include <chrono>
#include <nlohmann/json.hpp>

#include "analysis/run_verdict.hpp"
#include "case/names.hpp"
#include "case/resources.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "io/controller_file.hpp"
#include "io/files.hpp"
#include "io/gain_file.hpp"
#include "workflows/check/check.hpp"
#include "workflows/commands.hpp"
#include "workflows/make_law.hpp"
#include "workflows/run/run_files.hpp"
#include "workflows/run/run_loop.hpp"
#include "workflows/run/run_start.hpp"

namespace stillfilm {
namespace {

/// One `run`, from the lock on its directory to its report. The constructor reads and checks all the input,
/// and changes no file.
class RunJob {
 public:
  RunJob(const Case& c, RunSettings settings, const Destination& to, const Monitor& monitor)
      : case_(c),
        directory_(to.directory),
        users_law_(settings.feedback != nullptr),
        results_("run", c, to, settings.resume ? Results::Earlier::keep : Results::Earlier::refuse),
        monitor_(results_.recording(monitor)),
        resumed_(settings.resume ? checkpoint_to_resume(c, users_law_, directory_) : std::nullopt),
        law_(users_law_ ? PreparedLaw{.feedback = std::move(settings.feedback)} : prepare_law()),
        simulation_(c, std::move(law_.feedback)) {
    if (resumed_) {
      earlier_seconds_ = resumed_->seconds;
      restore(*resumed_);
      refuse_earlier_end();
      return;
    }
    if (settings.resume) results_.discard_earlier();
    apply_initial_from(c, simulation_, monitor_);
    if (!users_law_) shared_phase_ = settings.shared_phase;
  }

  Json run() {
    std::vector<Sample> series = resumed_ ? series_of(*resumed_) : std::vector<Sample>();
    begin_files();
    std::optional<std::string> breakdown;
    try {
      RunFiles files(results_, case_, std::move(series), monitor_);
      results_.remove("summary.json");
      results_.remove("report.html");
      breakdown = simulate(files);
      series = files.series();
    } catch (const IoError& error) {
      throw IoError(
          fmt::format("{}; once that is mended, --resume goes on from the last checkpoint", error.what()));
    }
    return results_.finish(summarise(series, breakdown), monitor_);
  }

 private:
  bool has_stored(const char* name) const { return resumed_ && std::filesystem::exists(directory_ / name); }

  /// A resumed run takes up its stored law, which outlives a change to control.gain_file or to the program.
  PreparedLaw prepare_law() const {
    Case c = case_;
    if (has_stored("gain.nc")) c.control.gain_file = directory_ / "gain.nc";
    PreparedLaw law = make_law(c, monitor_);
    if (law.lqg && has_stored("controller.nc")) use_stored_controller(c, directory_ / "controller.nc", law);
    return law;
  }

  void restore(Checkpoint& checkpoint) {
    simulation_.restore(std::exchange(checkpoint.state, {}));
    for (const std::string& warning : checkpoint.warnings) monitor_.warn(warning);
  }

  void refuse_earlier_end() const {
    if (case_.simulation.end >= simulation_.time()) return;
    throw InputError(fmt::format("cannot resume {}: simulation.end = {} is before its checkpoint at t = {}",
                                 directory_.string(), case_.simulation.end, simulation_.time()));
  }

  /// A checkpoint relies on the law's files, so they reach the disk before it does.
  void begin_files() {
    if (law_.lqg && !has_stored("controller.nc")) {
      const std::filesystem::path path = results_.file("controller.nc");
      write_controller_file(path, law_.design.value().conditions.film, *law_.lqg.value().controller);
      flush_to_disk(path);
    }
    if (law_.design && !has_stored("gain.nc")) {
      const std::filesystem::path path = results_.file("gain.nc");
      write_gain_file(path, *law_.design, monitor_);
      flush_to_disk(path);
    }
    if (!resumed_) write_checkpoint(results_.file("checkpoint.nc"), checkpoint());
  }

  double seconds() const {
    return earlier_seconds_ +
           std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

  Checkpoint checkpoint() const {
    return {to_toml(case_), simulation_.state(), {}, results_.warnings(), seconds(), users_law_};
  }

  /// Returns the explanation of a breakdown, if there is one.
  std::optional<std::string> simulate(RunFiles& files) {
    if (!shared_phase_.empty()) {
      Checkpoint phase = shared_phase_checkpoint(case_, shared_phase_);
      restore(phase);
      // The phase's last row is left to this run, whose law may show in it.
      const std::vector<Sample> rows = series_of(phase);
      files.append_uncontrolled(std::span(rows).first(rows.size() - 1), shared_phase_ / "fields.nc");
      files.append(simulation_.snapshot());
    }
    const RunCallbacks callbacks{.output = [&](const Snapshot& snapshot) { files.append(snapshot); },
                                 .checkpoint = [&] { files.save(checkpoint()); }};
    const auto last_output = files.series().empty() ? std::nullopt : std::optional(files.series().back().t);
    try {
      run_to_end(case_, simulation_, last_output, callbacks, monitor_);
    } catch (const Breakdown& breakdown) {
      return breakdown.what();
    }
    return std::nullopt;
  }

  /// The simulation's results stand even if the prediction cannot be made.
  std::optional<Json> predict() {
    if (users_law_) return std::nullopt;
    try {
      return closed_loop_summary(case_, law_, results_, monitor_);
    } catch (const NumericalError& error) {
      monitor_.warn(fmt::format("there is no linear prediction: {}", error.what()));
    } catch (const InputError& error) {
      monitor_.warn(fmt::format("there is no linear prediction: {}", error.what()));
    }
    return std::nullopt;
  }

  Json summarise(const std::vector<Sample>& series, const std::optional<std::string>& breakdown) {
    Json summary = Json::object();
    if (law_.design) summary["design"] = design_summary(*law_.design);
    if (law_.lqg) summary["estimator"] = estimator_summary(*law_.lqg);
    VerdictContext context;
    if (case_.control.law == Law::lqg && !users_law_) context.sensor_noise = case_.sensors.noise;
    if (const std::optional<Json> prediction = predict()) {
      summary["closed_loop"] = *prediction;
      const bool applies = series.back().t > 0 || case_.control.law == Law::none;
      const Json& growth = prediction->at("growth");
      if (applies && growth.is_number()) context.predicted_growth = growth.get<double>();
    }

    const RunVerdict judged = judge_run(series, context);
    const SolverStatistics statistics = simulation_.statistics();
    summary["run"] = {
        {"verdict", breakdown ? "broke down" : judged.verdict},
        {"message", breakdown.value_or(judged.message)},
        {"law", users_law_ ? "user" : name(case_.control.law)},
        {"final_rms", series.back().rms},
        {"growth", judged.fit ? Json(judged.fit->growth) : Json()},
        {"growth_window", judged.fit ? Json{judged.fit->from, judged.fit->to} : Json()},
        {"predicted_growth", context.predicted_growth ? Json(*context.predicted_growth) : Json()},
        {"cost", series.back().cost},
        {"end", series.back().t},
        {"seconds", seconds()},
        {"steps", statistics.steps},
        {"residuals", statistics.residuals},
        {"halvings", statistics.halvings}};
    return summary;
  }

  const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  const Case& case_;
  std::filesystem::path directory_;
  bool users_law_;
  Results results_;
  Monitor monitor_;
  std::optional<Checkpoint> resumed_;
  PreparedLaw law_;
  ClosedLoopSimulation simulation_;
  std::filesystem::path shared_phase_;
  double earlier_seconds_ = 0;
};

}  // namespace

Json run_command(const Case& c, RunSettings settings, const Destination& to, const Monitor& monitor) {
  validate(c);
  if (to.directory.empty()) throw InputError("a run needs a directory for its results");
  if (settings.resume && to.overwrite) {
    throw InputError("--resume keeps the results that --overwrite removes; give only one of them");
  }
  // Part of a resumed run is on the disk already, so the estimate for a whole one could refuse it wrongly.
  std::error_code unreadable;
  const bool begun = settings.resume && std::filesystem::exists(to.directory / "checkpoint.nc", unreadable);
  require_resources(c, Work::run, begun ? std::filesystem::path() : to.directory);
  return RunJob(c, std::move(settings), to, monitor).run();
}

}  // namespace stillfilm
