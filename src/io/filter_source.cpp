// controller.c for a controller that is made of filters, as they are. It follows InternalModel and Tracking.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/controller_source.hpp"
#include "io/controller_text.hpp"

namespace stillfilm {
namespace {

constexpr int tap_digits = 12;

constexpr const char* c_filters = R"(
/* Each channel has LAGS states, newest first: the readings less their echo, and then the amplitudes. */
static void push(controller_real *past, int count, controller_real newest) {
  while (--count > 0) past[count] = past[count - 1];
  past[0] = newest;
}

static controller_real output(const controller_state *state, int row) {
  const controller_real place = design_place(state);
  const int low = (int)place;
  const controller_real share = place - (controller_real)low;
  controller_real sum = 0;
  int p;
  for (p = first_paths[row]; p < first_paths[row + 1]; ++p) {
    const controller_real *past = state->states + paths[p][0], *own = taps[0] + paths[p][1] + low * paths[p][2];
    const int count = (int)paths[p][2];
    sum += (1 - share) * dot(own, past, count);
    if (share > 0) sum += share * dot(own + count, past, count);
  }
  return sum;
}

static void read_heights(controller_state *state, const controller_real *heights) {
  int i;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    state->waves[i] =
        is_missing(&heights[i]) ? output(state, FORECASTS + i) + output(state, ECHOES + i) : heights[i] - 1;
  }
  track_flow(state, heights);
  for (i = 0; i < CONTROLLER_SENSORS; ++i)
    push(state->states + i * LAGS, LAGS, state->waves[i] - output(state, ECHOES + i));
}

static void advance(controller_state *state, const controller_real *amplitudes, int blowing) {
  int i;
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i)
    push(state->states + (CONTROLLER_SENSORS + i) * LAGS, LAGS, i < blowing ? amplitudes[i] : 0);
}
)";

constexpr const char* c_one_flow = R"(
static controller_real design_place(const controller_state *state) {
  (void)state;
  return 0;
}

static void track_flow(controller_state *state, const controller_real *heights) {
  (void)state;
  (void)heights;
}
)";

constexpr const char* c_tracker = R"(
/* Where the tracker's states begin. The belief is counted in flows, from the middle one. */
enum {
  BELIEF = (CONTROLLER_SENSORS + CONTROLLER_ACTUATORS) * LAGS,
  UPDATES = BELIEF + 1,
  LAST = UPDATES + 1,
  LEVELS = LAST + CONTROLLER_SENSORS,
  ABSENT = LEVELS + SIGNALS,
  HISTORY = ABSENT + SIGNALS,
  SQUARES = HISTORY + SIGNALS * GAUGE_LAGS,
  SCORES = SQUARES + GAUGES * FLOWS
};

static void push(controller_real *past, int count, controller_real newest);

static controller_real design_place(const controller_state *state) {
  const controller_real share = (controller_real)0.5 + state->states[BELIEF] / (FLOWS - 1);
  return (share > 1 ? 1 : share > 0 ? share : 0) * (DESIGNS - 1);
}

controller_real controller_flow(const controller_state *state) {
  const controller_real place = state->states[BELIEF] + (controller_real)(FLOWS - 1) / 2;
  const int low = place < FLOWS - 2 ? (int)place : FLOWS - 2;
  return flows[0][low] + (place - (controller_real)low) * (flows[0][low + 1] - flows[0][low]);
}

/* Each flow predicts a row of sensors from the row before it. Its error counts against the least of late. */
static void score_flows(controller_real *states) {
  controller_real errors[FLOWS];
  int gauge, p, f;
  for (f = 0; f < FLOWS; ++f) states[SCORES + f] *= 1 - score_rate;
  for (gauge = 0; gauge < GAUGES; ++gauge) {
    controller_real *squares = states + SQUARES + gauge * FLOWS, least = 0;
    for (f = 0; f < FLOWS; ++f) {
      controller_real error = states[HISTORY + gauges[gauge][1] * GAUGE_LAGS];
      for (p = 0; p < GAUGE_PATHS; ++p) {
        if (gauge_paths[p][0] == gauge)
          error -= dot(gauge_taps[p * FLOWS + f], states + HISTORY + gauge_paths[p][1] * GAUGE_LAGS, GAUGE_LAGS);
      }
      errors[f] = error * error;
      squares[f] += error_rate * (errors[f] - squares[f]);
      if (f == 0 || squares[f] < least) least = squares[f];
    }
    if (least < (controller_real)1e-24) continue;
    if (2 * (states[ABSENT + gauges[gauge][0]] + states[ABSENT + gauges[gauge][1]]) > 1) continue;
    for (f = 0; f < FLOWS; ++f) states[SCORES + f] += score_rate * errors[f] / (least + errors[f] / worst_score);
  }
}

static void track_flow(controller_state *state, const controller_real *heights) {
  controller_real *states = state->states, *scores = states + SCORES, place;
  int s, i, best = 0, worst = 0;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    if (!is_missing(&heights[i])) states[LAST + i] = heights[i] - 1;
  }
  for (s = 0; s < SIGNALS; ++s) {
    controller_real value = dot(signals[s], states + LAST, CONTROLLER_SENSORS), missing = 0;
    for (i = 0; i < CONTROLLER_ACTUATORS; ++i)
      value += signals[s][CONTROLLER_SENSORS + i] * states[(CONTROLLER_SENSORS + i) * LAGS];
    for (i = 0; i < CONTROLLER_SENSORS; ++i) missing += is_missing(&heights[i]) ? signals[s][i] : 0;
    states[ABSENT + s] += error_rate * (missing - states[ABSENT + s]);
    states[LEVELS + s] += (states[UPDATES] > 0 ? level_rate : 1) * (value - states[LEVELS + s]);
    push(states + HISTORY + s * GAUGE_LAGS, GAUGE_LAGS, value - states[LEVELS + s]);
  }
  if (states[UPDATES] < GAUGE_LAGS) {
    states[UPDATES] += 1;
    return;
  }
  score_flows(states);
  for (i = 1; i < FLOWS; ++i) {
    if (scores[i] < scores[best]) best = i;
    if (scores[i] > scores[worst]) worst = i;
  }
  if (best == worst) return;
  place = (controller_real)best - (controller_real)(FLOWS - 1) / 2;
  if (best > 0 && best + 1 < FLOWS) {
    const controller_real below = scores[best - 1] - scores[best], above = scores[best + 1] - scores[best];
    place += (below - above) / (2 * (below + above));
  }
  states[BELIEF] += belief_rate * (place - states[BELIEF]);
}
)";

std::string c_rows(const char* declaration, const std::vector<std::vector<long>>& rows) {
  std::string text =
      fmt::format("static const long {}[{}][{}] = {{\n", declaration, rows.size(), rows[0].size());
  for (const std::vector<long>& row : rows) text += fmt::format("  {{{}}},\n", fmt::join(row, ", "));
  return text + "};\n";
}

/// Most sensors and jets never meet, so the filters are listed pair by pair, without their zeros.
class PathList {
 public:
  PathList(std::span<const FilterForm> designs, long sensors, long jets)
      : designs_(designs),
        sensors_(sensors),
        jets_(jets),
        lags_(std::max(designs[0].reading_columns() / sensors, designs[0].amplitude_columns() / jets)) {}

  /// Adds rows that each sum a filter on the readings and one on the amplitudes. Returns the first.
  long add_rows(long count, Matrix FilterForm::*on_readings, Matrix FilterForm::*on_amplitudes) {
    for (long row = 0; row < count; ++row) {
      for (long i = 0; i < sensors_ && on_readings; ++i) add_path(on_readings, row, i, sensors_, 0, i);
      for (long i = 0; i < jets_; ++i) add_path(on_amplitudes, row, i, jets_, 1, sensors_ + i);
      first_paths_.push_back(std::ssize(paths_) - 1);
    }
    return std::ssize(first_paths_) - 1 - count;
  }

  long lags() const { return lags_; }
  long taps_a_design() const { return std::ssize(taps_) / std::ssize(designs_); }

  std::string text() const {
    // The first path, which C needs if there are no others, is never used.
    std::vector<long> firsts = first_paths_;
    for (long& first : firsts) ++first;
    return fmt::format(
               "\n/* The paths of each output begin here. */\nstatic const int first_paths[] = {{{}}};\n",
               fmt::join(firsts, ", ")) +
           "\n/* A path has its first state, its first tap, and their number. Each design has so many taps. "
           "*/\n" +
           c_rows("paths", paths_) +
           c_table("static const controller_real taps", Matrix::Map(taps_.data(), 1, std::ssize(taps_)),
                   tap_digits);
  }

 private:
  void add_path(Matrix FilterForm::*filter, long row, long input, long inputs, long skipped, long channel) {
    const auto is_zero = [&](long lag) {
      return std::ranges::all_of(
          designs_, [&](const auto& one) { return (one.*filter)(row, lag * inputs + input) == 0; });
    };
    long first = skipped, end = (designs_[0].*filter).cols() / inputs;
    while (end > first && is_zero(end - 1)) --end;
    while (first < end && is_zero(first)) ++first;
    if (first >= end) return;
    paths_.push_back({channel * lags_ + first - skipped, std::ssize(taps_), end - first});
    for (const FilterForm& design : designs_) {
      for (long lag = first; lag < end; ++lag) taps_.push_back((design.*filter)(row, lag * inputs + input));
    }
  }

  std::span<const FilterForm> designs_;
  long sensors_, jets_, lags_;
  std::vector<long> first_paths_ = {0};
  std::vector<std::vector<long>> paths_ = {{0, 0, 0}};
  std::vector<double> taps_ = {0};
};

std::string tracker_text(const BankForm& bank) {
  const FlowTracker& tracker = bank.tracker;
  const long flows = std::ssize(tracker.flows);
  std::string text = fmt::format(
      "\nenum {{ DESIGNS = {}, FLOWS = {}, SIGNALS = {}, GAUGES = {}, GAUGE_PATHS = {}, GAUGE_LAGS = {} "
      "}};\n",
      bank.designs.size(), flows, tracker.signals.rows(), tracker.targets.size(), tracker.paths.size(),
      tracker.lags());
  for (const auto& [name, value] : {std::pair("level_rate", tracker.level_rate),
                                    {"error_rate", tracker.error_rate},
                                    {"score_rate", tracker.score_rate},
                                    {"belief_rate", tracker.belief_rate},
                                    {"worst_score", FlowTracker::worst_score}})
    text += fmt::format("static const controller_real {} = {};\n", name, value);
  std::vector<std::vector<long>> gauges, paths;
  for (std::size_t i = 0; i < tracker.targets.size(); ++i)
    gauges.push_back({tracker.sources[i], tracker.targets[i]});
  Matrix taps(std::ssize(tracker.paths) * flows, tracker.lags());
  for (const FlowTracker::Path& path : tracker.paths) {
    taps.middleRows(std::ssize(paths) * flows, flows) = path.taps.transpose();
    paths.push_back({path.gauge, path.signal});
  }
  return text + "\n/* The flows that it tells apart, over that of its design. */\n" +
         c_table("static const controller_real flows", Matrix::Map(tracker.flows.data(), 1, flows)) +
         "\n/* Each signal weighs h - 1 at the sensors, and the amplitudes. */\n" +
         c_table("static const controller_real signals", tracker.signals) +
         "\n/* A gauge predicts its second signal from its first, and from the jets between them. */\n" +
         c_rows("gauges", gauges) +
         "\n/* A path has its gauge and its signal, and a row of taps for each flow. */\n" +
         c_rows("gauge_paths", paths) + c_table("static const controller_real gauge_taps", taps, tap_digits) +
         c_tracker;
}

}  // namespace

ControllerCode code_of_filters(const ControllerModel& model) {
  const auto* bank = std::get_if<BankForm>(&model.form);
  const long sensors = model.sensor_count(), jets = model.actuators.count();
  PathList list(bank ? std::span(bank->designs) : std::span(&model.filters(), 1), sensors, jets);
  list.add_rows(jets, &FilterForm::cancel, &FilterForm::own);
  if (model.guard) list.add_rows(jets, &FilterForm::surface, &FilterForm::dimple);
  const long echoes = list.add_rows(sensors, nullptr, &FilterForm::echo),
             forecasts = list.add_rows(sensors, &FilterForm::forecast, &FilterForm::answer);

  ControllerCode code{.states = (sensors + jets) * list.lags(), .multiplications = list.taps_a_design()};
  if (bank) {
    const FlowTracker& tracker = bank->tracker;
    code.states += tracker.memory_size() - jets;
    code.multiplications += list.taps_a_design() + std::ssize(tracker.paths) * tracker.paths[0].taps.size();
  }
  code.header = controller_header(model, code.states);
  code.source =
      c_opening(model) +
      fmt::format("\nenum {{ LAGS = {}, ECHOES = {}, FORECASTS = {} }};\n", list.lags(), echoes, forecasts) +
      list.text() + (bank ? tracker_text(*bank) : c_one_flow) + c_filters + c_closing(model);
  return code;
}

}  // namespace stillfilm
