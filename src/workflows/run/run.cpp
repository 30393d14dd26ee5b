#include "workflows/run/run.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/plate/plate_verdict.hpp"
#include "case/build.hpp"
#include "case/layout.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "control/laws/steering.hpp"
#include "core/machine.hpp"
#include "core/rank_cores.hpp"
#include "core/stopwatch.hpp"
#include "io/slice_table.hpp"
#include "physics/interior.hpp"
#include "physics/plate/inlet_noise.hpp"
#include "storage/files.hpp"
#include "workflows/check/check.hpp"
#include "workflows/run/automatic_grid.hpp"
#include "workflows/run/rig_log.hpp"
#include "workflows/run/run_files.hpp"
#include "workflows/run/run_loop.hpp"
#include "workflows/run/run_start.hpp"
#include "workflows/run/run_summary.hpp"
#include "workflows/run/shared_law.hpp"
#include "workflows/run/trend.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

void warn_of_idle_ranks(const FourierGrid& grid, const Monitor& monitor) {
  const int columns = column_count(grid.whole()), ranks = grid.crew().size();
  if (ranks <= std::min(columns, grid.nz())) return;
  monitor.warn(fmt::format(
      "this grid keeps only {} of the {} ranks busy, for they share its {}", std::min(columns, grid.nz()),
      ranks, columns < grid.nz() ? "points along the slope, 8 at a time" : "points across the slope"));
}

/// One `run`, from the lock on its directory to its summary. The constructor reads and checks all the input,
/// and changes no file.
class RunJob {
 public:
  RunJob(const Case& c, const RunSettings& settings, const Destination& to, const Monitor& monitor,
         const Resources& needs)
      : case_(c),
        crew_(settings.crew),
        directory_(to.directory),
        users_law_(settings.law),
        results_("run", c, crew_.leads() ? to : Destination{}, monitor, {needs, settings.resume, users_law_}),
        monitor_(results_.monitor()),
        live_monitor_(monitor),
        resumed_(settings.resume ? checkpoint_to_resume(c, users_law_, directory_, crew_) : std::nullopt),
        request_(users_law_ || !crew_.leads() ? request_of(c) : stored_request()),
        law_(shared_law(crew_, c, settings.law, [&] { return design(settings.law); })),
        simulation_(new_simulation()),
        probes_(simulation_->grid(), kind_of(c.domain).probes(request_.rig)) {
    warn_of_idle_ranks(simulation_->grid(), monitor);
    if (settings.keep_fields) result_.fields = fields_dataset(c);
    for (const CarriedScalar& scalar : simulation_->scalars()) passed_.emplace_back(scalar);
    if (users_law_) {
      warn_of_rounded_delay(law_.chain.timing, c.sensors.delay, monitor_);
      warn_of_noise_on_grid(request_.rig.plant, c.inlet, monitor_);
    }
    if (c.output.log && directory_.empty()) monitor_.warn("output.log has no effect without a directory");
    if (resumed_) {
      earlier_seconds_ = resumed_->seconds;
      restore(*resumed_);
      refuse_earlier_end();
      return;
    }
    if (settings.resume) results_.discard_earlier();
    apply_initial_from(c, *simulation_, monitor_);
    begin_log({});
    if (!users_law_) shared_phase_ = settings.shared_phase;
  }

  RunResult run() && {
    begin_files();
    return_free_memory();
    std::optional<std::string> breakdown;
    try {
      RunFiles files(results_, crew_, directory_, case_,
                     resumed_ ? series_of(*resumed_, case_) : std::vector<Sample>(),
                     law_.controller && law_.controller->has_modal_states(), result_.fields);
      results_.remove("summary.json");
      results_.remove("report.html");
      crew_.meet();
      breakdown = simulate(files);
      cost_ = files.series().back().cost;
      result_.series = files.series_dataset();
    } catch (const IoError& error) {
      throw IoError(
          fmt::format("{}; once that is mended, --resume goes on from the last checkpoint", error.what()));
    }
    if (breakdown) passed_.clear();
    LastFigures figures = last_figures(case_, request_.rig, *simulation_, passed_);
    if (!passed_.empty() && !directory_.empty()) write_inside();
    // The prediction needs as much memory again.
    log_.reset();
    simulation_.reset();
    const EndedRun ended{case_,      request_,        law_,
                         users_law_, trend_.series(), probes_,
                         breakdown,  cost_,           [this] { return seconds(); }};
    lead_alone(crew_, [&] { summarise_run(ended, std::move(figures), results_, live_monitor_, result_); });
    if (crew_.shared()) {
      std::string text = result_.summary.dump();
      crew_.hand_out(text);
      result_.summary = Json::parse(text);
    }
    return std::move(result_);
  }

 private:
  DesignedLaw design(const FeedbackLaw& own_law) const {
    return own_law ? around_dents({user_chain(request_.rig, own_law)}, request_.rig, monitor_)
                   : steered_law(request_, monitor_);
  }

  std::unique_ptr<ClosedLoopSimulation> new_simulation() {
    SimulationSetup setup = setup_of(case_, live_monitor_);
    setup.crew = crew_;
    crew_.meet();
    auto simulation = std::make_unique<ClosedLoopSimulation>(setup, law_.chain);
    // They may hold a whole gain, of which the simulation has taken its part.
    if (!crew_.leads()) law_.chain.links = nullptr;
    return simulation;
  }

  bool has_stored(const char* name) const { return resumed_ && std::filesystem::exists(directory_ / name); }

  /// A resumed run takes up its stored law, which outlives a change to control.gain_file or to the program.
  LawRequest stored_request() const {
    Case c = case_;
    for (const char* name : {"controller.nc", "gain.nc"}) {
      if (has_stored(name)) c.control.gain_file = directory_ / name;
    }
    // A resumed run has had its warnings.
    LawRequest request = load_request(c, resumed_ ? Monitor() : monitor_);
    if (has_stored("controller.nc") && !request.saved_controller)
      load_controller(request, c, directory_ / "controller.nc");
    return request;
  }

  void restore(Checkpoint& checkpoint) {
    trend_.restore(checkpoint.state, series_of(checkpoint, case_));
    probes_.restore(checkpoint.state);
    for (TransferLog& passed : passed_) passed.restore(checkpoint.state);
    simulation_->restore(checkpoint.state);
    begin_log(std::exchange(checkpoint.state, {}));
    for (const std::string& warning : checkpoint.warnings) monitor_.warn(warning);
  }

  void begin_log(const NamedArrays& state) {
    if (case_.output.log && !directory_.empty()) log_.emplace(*simulation_, request_.rig, state);
  }

  void refuse_earlier_end() const {
    if (case_.simulation.end >= simulation_->time()) return;
    throw InputError(fmt::format("cannot resume {}: simulation.end = {} is before its checkpoint at t = {}",
                                 directory_.string(), case_.simulation.end, simulation_->time()));
  }

  /// A checkpoint relies on the law's files, so they reach the disk before it does.
  void begin_files() {
    if (directory_.empty()) return;
    crew_.meet();
    if (results_.stored()) {
      store_law(law_, results_, [this](const char* name) { return has_stored(name); });
      if (law_.controller) flush_to_disk(results_.file("controller.nc"));
      if (law_.design) flush_to_disk(results_.file("gain.nc"));
      if (log_) log_->open(results_.file("log.csv"), monitor_);
      results_.file("checkpoint.nc");  // It is ours from now on.
    }
    crew_.meet();
    if (!resumed_) write_checkpoint(directory_ / "checkpoint.nc", checkpoint(), crew_);
  }

  double seconds() const { return earlier_seconds_ + watch_.seconds(); }

  Checkpoint checkpoint() {
    // The stored state would otherwise add a tenth to the peak of the memory.
    simulation_->release_scratch();
    NamedArrays state = simulation_->state();
    if (log_) log_->save(state);
    trend_.save(state);
    probes_.save(state);
    for (const TransferLog& passed : passed_) passed.save(state);
    return {to_toml(case_, directory_), std::move(state), {}, results_.warnings(), seconds(), users_law_};
  }

  void note_step() {
    const double time = simulation_->time();
    trend_.add(simulation_->waves());
    const double keep_from = settled_from(case_.simulation.start, time);
    probes_.add(time, simulation_->observation(), keep_from);
    for (std::size_t i = 0; i < passed_.size(); ++i)
      passed_[i].add(simulation_->scalars()[i], time, keep_from);
  }

  /// Returns the explanation of a breakdown, if there is one.
  std::optional<std::string> simulate(RunFiles& files) {
    if (!shared_phase_.empty()) {
      Checkpoint phase = shared_phase_checkpoint(case_, shared_phase_);
      restore(phase);
      // The phase's last row is left to this run, whose law may show in it.
      const std::vector<Sample> rows = series_of(phase, case_);
      files.append_uncontrolled(std::span(rows).first(rows.size() - 1), shared_phase_ / "fields.nc");
      files.append(output_of(case_, *simulation_));
    }
    RunCallbacks callbacks{.output = [&](const Snapshot& snapshot) { files.append(snapshot); },
                           .checkpoint = [&] { files.save(checkpoint()); },
                           .step = [&] { note_step(); }};
    if (log_) {
      callbacks.advance = [&](double time, const Monitor& watcher) {
        log_->advance_to(time, watcher, callbacks.step);
      };
    }
    trend_.add(simulation_->waves());
    const auto last_output = files.series().empty() ? std::nullopt : std::optional(files.series().back().t);
    try {
      // Warnings of the grid reach the user as they come, but only the worst are kept for the summary.
      run_to_end(case_, *simulation_, last_output, callbacks, live_monitor_);
    } catch (const Breakdown& breakdown) {
      if (log_) log_->flush();
      return breakdown.what();
    }
    return std::nullopt;
  }

  void write_inside() {
    Snapshot last = simulation_->snapshot();
    last.flow = simulation_->flow(last, false);
    results_.write("inside.csv", slice_table(last, grid_of(case_).shared_by(crew_)));
  }

  Stopwatch watch_;
  const Case& case_;
  Crew crew_;
  std::filesystem::path directory_;
  bool users_law_;
  Results results_;
  const Monitor& monitor_;
  const Monitor& live_monitor_;
  std::optional<Checkpoint> resumed_;
  LawRequest request_;
  DesignedLaw law_;
  std::unique_ptr<ClosedLoopSimulation> simulation_;
  ProbeLog probes_;
  std::vector<TransferLog> passed_;  // Of each scalar.
  std::optional<RigLog> log_;
  std::filesystem::path shared_phase_;
  Trend trend_;
  double earlier_seconds_ = 0, cost_ = 0;
  RunResult result_;
};

}  // namespace

Resources run_needs(const Case& c) {
  const double outputs = std::floor((c.simulation.end - c.simulation.start) / c.output.interval) + 1;
  const StoredFields& stored = c.output.fields;
  double fields = 1 + int{stored.q} + int{stored.f} + (stored.wall_shear ? 2 : 0) +
                  (stored.velocity ? 3.0 * depth_levels(c.grid.ny).size() : 0);
  double memory = Stepper::memory(plant_of(c));
  for (const Scalar& scalar : scalars_of(c)) {
    memory += CarriedScalar::memory(scalar, plant_of(c));
    if (scalar.from_wall ? stored.temperature : stored.concentration) fields += scalar.cells.ny + 2;
  }
  const double record = sizeof(double) * (fields * grid_of(c).seen().field_size() + actuator_count(c));
  const Resources law = law_needs(c);
  return {law.memory + memory, law.disk + outputs * record};
}

Resources rank_needs(const Case& c, const Crew& crew) {
  const Resources all = run_needs(c);
  const double law = law_needs(c).memory;
  return {(all.memory - law) / crew.size() + (crew.leads() ? law : 0), all.disk};
}

namespace {

void require_same_case(const Case& c, const Crew& crew) {
  const std::string own = crew.shared() ? to_toml(c, {}) : "";
  std::string first = own;
  crew.meet();
  crew.hand_out(first);
  if (own != first)
    throw InputError("its case is not that of rank 0; give every rank the same file and the same keys");
  crew.meet();
}

RunResult run_on_rank(const Case& c, const Destination& to, const Monitor& monitor,
                      const RunSettings& settings) {
  validate(c);
  if (settings.resume && to.directory.empty()) throw InputError("resume needs the directory of the run");
  if (settings.resume && to.overwrite) {
    throw InputError("--resume keeps the results that --overwrite removes; give only one of them");
  }
  require_same_case(c, settings.crew);
  if (has_automatic_side(c.grid)) {
    const std::optional<Case> stored =
        settings.resume ? with_stored_grid(c, to.directory, settings.crew) : std::nullopt;
    return run_on_rank(stored ? *stored : with_chosen_grid(c, bool(settings.law), monitor, settings.crew), to,
                       monitor, settings);
  }

  Resources needs = rank_needs(c, settings.crew);
  if (settings.keep_fields) needs.memory += needs.disk - law_needs(c).disk;
  // Part of a resumed run is on the disk already, so the estimate for a whole one could refuse it wrongly.
  std::error_code unreadable;
  if (settings.resume && std::filesystem::exists(to.directory / "checkpoint.nc", unreadable)) needs.disk = 0;
  return RunJob(c, settings, to, monitor, needs).run();
}

}  // namespace

RunResult run_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                       const RunSettings& settings) {
  share_cores(settings.crew);
  const Monitor silent{.stop_requested = monitor.stop_requested};
  RunResult result;
  settings.crew.together(
      [&] { result = run_on_rank(c, to, settings.crew.leads() ? monitor : silent, settings); });
  return result;
}

}  // namespace stillfilm
