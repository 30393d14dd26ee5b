#include "workflows/identify/identify.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/text.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "core/stopwatch.hpp"
#include "domain/domain_kind.hpp"
#include "io/controller_file.hpp"
#include "io/csv_writer.hpp"
#include "workflows/rig_logs.hpp"

namespace stillfilm {
namespace {

/// At the controller's interval.
Recording recording_for(const Case& c, double interval, const std::filesystem::path& file,
                        const Monitor& monitor) {
  auto [recording, account] = read_recording(c, file, monitor);
  const Scales si(c.film);
  if (!account.has_commands)
    throw InputError(fmt::format("{} has no commands; identify needs a column a1, a2, … for each actuator",
                                 file.string()));
  if (std::abs(recording.interval / interval - 1) <= 0.01) return std::move(recording);
  if (recording.interval > interval) {
    throw InputError(fmt::format(
        "sensors.interval = {}: the rows of {} are {} apart, and a law from logs cannot act more often "
        "than they were taken",
        si.time_text(interval), file.string(), si.time_text(recording.interval)));
  }
  monitor.warn(
      fmt::format("the rows of {} are {} apart, and are averaged to sensors.interval = {}. The law expects "
                  "readings that are "
                  "no older than the log's, so it is safer to log just what the controller will get",
                  file.string(), si.time_text(recording.interval), si.time_text(interval)));
  return recording.thinned(interval);
}

void use_symmetry(LearningStage& stage, const Rig& rig) {
  if (!rig.actuators.dead.empty() || !rig.sensors.dead.empty()) return;
  const SpanClasses classes(rig.plant.grid, stage.jets.of(rig.jets, 0),
                            stage.sensors.of(rig.sensors.positions, 0), true,
                            rig.actuators.among(stage.jets.indices).drives);
  const std::vector<int>& points = classes.sensors.points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (stage.importance[points[i]] != stage.importance[points[i - i % classes.order]]) return;
  }
  if (classes.order > 1) stage.classes = classes;
}

/// With no hint from the logs: enough to launch waves a few times those that reach the calmest sensor.
double dither_for_waves(const std::vector<Recording>& logs, const LearningStage& stage, const Rig& rig) {
  double calmest = HUGE_VAL;
  for (const int sensor : stage.sensors.indices) {
    const Vector values = made_whole(logs.back().readings.col(sensor)).values;
    if (values.norm() > 0) calmest = std::min(calmest, values.norm() / std::sqrt(values.size()));
  }
  const double across = std::ssize(rows_of(stage.jets.of(rig.jets, 0))[0].members);
  return 6 * std::min(calmest / rig.reading_of_waves(), 0.01) /
         std::abs(rig.actuators.groups[0].worth(rig.plant.grid, rig.plant.film)) * rig.plant.grid.width() /
         across / std::sqrt(std::min(1.0, rig.timing().interval));
}

[[noreturn]] void refuse_dither(const LearntStage& learnt, double guess, const Case& c) {
  const Scales si(c.film);
  const double needed = std::isfinite(learnt.needed) ? learnt.needed : std::max(guess, 4 * learnt.dither);
  throw InputError(fmt::format(
      "control.dither: the logs have too little dither to show what the actuators do. Its rms is {}, and "
      "about {} is needed. A longer log helps too, as do protected sensors nearer to the jets",
      si.amplitude_text(learnt.dither, measure_of(c.actuators, c.grid)),
      si.amplitude_text(needed, measure_of(c.actuators, c.grid))));
}

/// Puts the commands in the first group's units, and takes the dents of any bias off the readings.
std::shared_ptr<const Dents> in_common_terms(std::vector<Recording>& logs, const Rig& rig) {
  const std::vector<double> equivalents = rig.equivalents();
  for (Recording& log : logs)
    log.commands *= Vector::Map(equivalents.data(), std::ssize(equivalents)).cwiseInverse().asDiagonal();
  if (!rig.actuators.biased()) return nullptr;
  Dents dents{{}, std::vector<double>(rig.jets.size())};
  for (long sensor = 0; sensor < logs.back().readings.cols(); ++sensor) {
    const double level = made_whole(logs.back().readings.col(sensor)).line.level;
    dents.at_sensors.push_back(std::isnan(level) ? 0 : level);
    for (Recording& log : logs) log.readings.col(sensor).array() -= dents.at_sensors.back();
  }
  return std::make_shared<const Dents>(std::move(dents));
}

std::string filter_table(const ControllerModel& model, const LearningPlan& plan) {
  std::string table = "actuator,sensor,lag,weight\n";
  const Matrix& cancel = model.filters().cancel;
  for (const LearningStage& stage : plan.stages) {
    const int jet = stage.jets.indices[0];
    for (const int sensor : stage.sensors.indices) {
      for (long column = sensor; column < cancel.cols(); column += model.sensor_count())
        table += csv_line(
            {jet + 1, sensor + 1, static_cast<int>(column / model.sensor_count()), cancel(jet, column)});
    }
  }
  return table;
}

}  // namespace

IdentificationResult identify_workflow(const Case& given, const Destination& to, const Monitor& monitor,
                                       const std::vector<std::filesystem::path>& files) {
  const Stopwatch watch;
  validate(given);
  if (files.empty()) throw InputError("identify needs at least one log");
  for (const char* key : {"control.floor", "control.adapt", "target.waves", "target.heights"}) {
    if (const std::string value = value_of(given, key); value != "unset" && value != "[]")
      throw InputError(fmt::format(
          "{} = {}: needs a model of the film, and a law from logs has none; leave it out, or use "
          "`calibrate` and `design`. actuators.limit bounds any law",
          key, excerpt(value)));
  }
  for (const std::filesystem::path& file : files) refuse_to_lose_log(to, file);
  // What is stored is a case for this law.
  Case c = given;
  c.control.law = Law::lqg;
  c.control.gain_file.clear();
  c.control.dither = 0;
  Results results("identify", c, to, monitor, {.converts = true});
  const Rig rig = rig_of(c);
  std::vector<Recording> logs;
  logs.reserve(files.size());
  for (const std::filesystem::path& file : files)
    logs.push_back(recording_for(c, rig.timing().interval, file, results.monitor()));

  const std::shared_ptr<const Dents> dents = in_common_terms(logs, rig);
  LearningPlan plan = kind_of(c.domain).learning_plan(c, rig);
  for (LearningStage& stage : plan.stages) use_symmetry(stage, rig);
  LearntLaw law = learn_law(logs, plan, results.monitor());
  if (law.stages[0].idle.size() == plan.stages[0].jets.indices.size())
    refuse_dither(law.stages[0], dither_for_waves(logs, plan.stages[0], rig), c);

  double fit = 1, ahead = 1;
  long lags = 0, rows = 0;
  Json stages = Json::array();
  std::string notes;
  for (std::size_t i = 0; const LearntStage& stage : law.stages) {
    const std::vector<int>& jets = plan.stages[i++].jets.indices;
    doubt_stage(stage,
                law.stages.size() > 1 ? fmt::format("the row of actuator {}", jets[0] + 1) : "these logs",
                results.monitor());
    stages.push_back({{"actuator", jets[0] + 1},
                      {"lags", stage.lags},
                      {"fit", stage.next.share()},
                      {"fit_ahead", stage.ahead.share()},
                      {"dither", stage.dither},
                      {"idle", stage.idle.size()},
                      {"borrowed", stage.borrowed}});
    if (stage.borrowed)
      notes += fmt::format(
          " The logs say little of the row of actuator {}, so it has the law of an earlier row that stands "
          "alike, as if its pumps were the same.",
          jets[0] + 1);
    if (stage.borrowed || stage.idle.size() == jets.size()) continue;
    fit = std::min(fit, stage.next.share());
    ahead = std::min(ahead, stage.ahead.share());
    lags = std::max(lags, stage.lags);
  }
  for (const Recording& log : logs) rows += log.rows();
  ControllerModel model = ControllerModel::outline(rig, rig.plant.film);
  const std::vector<double> equivalents = rig.equivalents();
  law.form.rescale({1, Vector::Map(equivalents.data(), std::ssize(equivalents))}, model);
  model.form = std::move(law.form);
  model.dents = dents;
  model.identified = true;
  Json section = {{"explanation", fmt::format("From {} rows, the law remembers {} updates. On data that the "
                                              "fit did not see, its model foresees {:.4g}% of the "
                                              "protected sensors' variance one update ahead, and {:.3g}% by "
                                              "the time that a command takes to reach them. "
                                              "Nothing here shows that the law works: try it, with a fifth "
                                              "of the dither, and give that log too.",
                                              rows, lags, 100 * fit, 100 * ahead) +
                                      notes},
                  {"fit", fit},
                  {"fit_ahead", ahead},
                  {"lags", lags},
                  {"rows", rows},
                  {"stages", std::move(stages)}};
  results.write("filters.csv", filter_table(model, plan));
  if (results.stored()) write_controller_file(results.file("controller.nc"), model);
  section["seconds"] = watch.seconds();
  return {results.finish({{"identify", section}}), std::make_shared<const ControllerModel>(std::move(model))};
}

}  // namespace stillfilm
