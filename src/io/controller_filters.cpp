#include "io/controller_filters.hpp"

namespace stillfilm {
namespace {

struct StoredFilter {
  const char* name;
  Matrix FilterForm::*filter;
  std::string_view from, to;  // Dimensions.
  const char* text;
};

constexpr std::array<StoredFilter, all_filters.size()> stored_filters = {
    {{"cancel", &FilterForm::cancel, "sensor", "actuator",
      "weight in an amplitude of a past reading of h - 1, less its echo"},
     {"echo", &FilterForm::echo, "actuator", "sensor", "share of a past amplitude in a reading"},
     {"forecast", &FilterForm::forecast, "sensor", "expected",
      "weight of a past reading in the next, both less their echo"},
     {"surface", &FilterForm::surface, "sensor", "watched",
      "weight in h - 1 at a jet of a past reading, less its echo"},
     {"dimple", &FilterForm::dimple, "actuator", "watched", "share of a past amplitude in h - 1 at a jet"},
     {"own", &FilterForm::own, "actuator", "commanded", "weight of a past amplitude in the next"},
     {"answer", &FilterForm::answer, "actuator", "expected",
      "weight of a past amplitude in the next reading"}}};

long size_of(std::string_view dimension, const ControllerModel& model) {
  return dimension == "sensor" || dimension == "expected" ? model.sensor_count() : model.actuators.count();
}

// A filter is stored over (lag, input, output), which is how its matrix lies in memory.
void add_designs(Dataset& data, const ControllerModel& model, std::span<const FilterForm> designs) {
  if (designs.size() > 1) data.dimensions.emplace_back("design", designs.size());
  for (const auto& [name, filter, from, to, text] : stored_filters) {
    if ((designs[0].*filter).size() == 0) continue;
    std::vector<std::string> over = {std::string(name) + "_lag", std::string(from), std::string(to)};
    if (std::ranges::count(data.dimensions, over[2], [](const auto& known) { return known.first; }) == 0)
      data.dimensions.emplace_back(to, size_of(to, model));
    data.dimensions.emplace_back(over[0], (designs[0].*filter).cols() / size_of(from, model));
    if (designs.size() > 1) over.insert(over.begin(), "design");
    std::vector<double>& taps = data.add(name, over, text);
    for (const FilterForm& design : designs)
      taps.insert(taps.end(), (design.*filter).data(), (design.*filter).data() + (design.*filter).size());
  }
}

std::vector<FilterForm> read_designs(const LawFileReader& reader, const ControllerModel& model, long count) {
  std::vector<FilterForm> designs(count);
  for (const auto& [name, filter, from, to, text] : stored_filters) {
    const bool needed = filter == &FilterForm::cancel || (filter == &FilterForm::echo && !model.identified) ||
                        (to == "watched" && model.guard);
    if (!needed && !reader.file().has(name)) continue;
    const std::vector<double> taps = reader.values(name);
    const long outputs = size_of(to, model), each = std::ssize(taps) / count;
    reader.require(std::ssize(taps) % (count * size_of(from, model) * outputs) == 0, name);
    for (long i = 0; i < count; ++i)
      designs[i].*filter = Matrix::Map(&taps[i * each], outputs, each / outputs);
  }
  return designs;
}

constexpr std::array<std::pair<const char*, double FlowTracker::*>, 5> tracker_numbers = {
    {{"level_rate", &FlowTracker::level_rate},
     {"error_rate", &FlowTracker::error_rate},
     {"score_rate", &FlowTracker::score_rate},
     {"belief_rate", &FlowTracker::belief_rate},
     {"typical_angle", &FlowTracker::angle}}};

std::vector<int> read_indices(const LawFileReader& reader, const char* name, long end) {
  std::vector<int> indices;
  for (const double index : reader.values(name)) {
    reader.require(index >= 0 && index < end, name);
    indices.push_back(static_cast<int>(index));
  }
  return indices;
}

}  // namespace

void add_form(Dataset& data, const ControllerModel& model, const FilterForm& form) {
  add_designs(data, model, {&form, 1});
}

void add_form(Dataset& data, const ControllerModel& model, const BankForm& form) {
  add_designs(data, model, form.designs);
  const FlowTracker& tracker = form.tracker;
  for (const auto& [name, number] : tracker_numbers) data.attributes.emplace_back(name, tracker.*number);
  data.dimensions.insert(data.dimensions.end(), {{"flow", tracker.flows.size()},
                                                 {"signal", tracker.signals.rows()},
                                                 {"channel", tracker.signals.cols()},
                                                 {"gauge", tracker.targets.size()},
                                                 {"path", tracker.paths.size()},
                                                 {"path_lag", tracker.lags()}});
  data.add("flow", {"flow"}, "flow over that of the design") = tracker.flows;
  data.add("phase", {"flow"}, "turn of a typical wave along the first gauge") = tracker.phases;
  data.add("signals", {"channel", "signal"},
           "weight of each reading, and then of each amplitude, in a signal")
      .assign(tracker.signals.data(), tracker.signals.data() + tracker.signals.size());
  data.add("gauge_source", {"gauge"}, "signal from which the gauge predicts")
      .assign(tracker.sources.begin(), tracker.sources.end());
  data.add("gauge_target", {"gauge"}, "signal that the gauge predicts")
      .assign(tracker.targets.begin(), tracker.targets.end());
  std::vector<double> gauges, signals, taps;
  for (const FlowTracker::Path& path : tracker.paths) {
    gauges.push_back(path.gauge);
    signals.push_back(path.signal);
    taps.insert(taps.end(), path.taps.data(), path.taps.data() + path.taps.size());
  }
  data.add("path_gauge", {"path"}, "gauge to whose prediction the path adds") = std::move(gauges);
  data.add("path_signal", {"path"}, "signal that the path filters") = std::move(signals);
  data.add("path_taps", {"path", "flow", "path_lag"}, "weight of a past signal in the prediction") =
      std::move(taps);
}

FilterForm read_filters(const LawFileReader& reader, const ControllerModel& model) {
  return std::move(read_designs(reader, model, 1)[0]);
}

BankForm read_bank(const LawFileReader& reader, const ControllerModel& model) {
  const std::vector<std::size_t> shape = reader.file().shape("cancel");
  reader.require(shape.size() == 4 && shape[0] > 1, "cancel");
  BankForm bank{read_designs(reader, model, static_cast<long>(shape[0])), {}};
  FlowTracker& tracker = bank.tracker;
  for (const auto& [name, number] : tracker_numbers) tracker.*number = reader.positive(name);
  tracker.flows = reader.values("flow");
  tracker.phases = reader.values("phase");
  const long flows = std::ssize(tracker.flows), channels = model.sensor_count() + model.actuators.count();
  reader.require(flows > 2 && std::ssize(tracker.phases) == flows, "flow");
  const std::vector<double> weights = reader.values("signals");
  reader.require(std::ssize(weights) % channels == 0, "signals");
  tracker.signals = Matrix::Map(weights.data(), std::ssize(weights) / channels, channels);
  tracker.sources = read_indices(reader, "gauge_source", tracker.signals.rows());
  tracker.targets = read_indices(reader, "gauge_target", tracker.signals.rows());
  const std::vector<int> gauges = read_indices(reader, "path_gauge", std::ssize(tracker.targets)),
                         signals = read_indices(reader, "path_signal", tracker.signals.rows());
  const std::vector<double> taps = reader.values("path_taps");
  reader.require(tracker.sources.size() == tracker.targets.size() && gauges.size() == signals.size() &&
                     taps.size() % (gauges.size() * flows) == 0,
                 "path_taps");
  const long lags = std::ssize(taps) / (std::ssize(gauges) * flows);
  for (long i = 0; i < std::ssize(gauges); ++i)
    tracker.paths.push_back({gauges[i], signals[i], Matrix::Map(&taps[i * lags * flows], lags, flows)});
  return bank;
}

}  // namespace stillfilm
