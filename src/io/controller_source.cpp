#include "io/controller_source.hpp"

#include <fmt/format.h>

#include "control/sensors/missing_reading.hpp"
#include "io/controller_mat.hpp"
#include "io/controller_text.hpp"
#include "io/rig_attributes.hpp"

#include <type_traits>

namespace stillfilm {
namespace {

constexpr const char* c_interface = R"(
/* Define CONTROLLER_FLOAT, for every file that includes this one, to work in single precision. */
#ifdef CONTROLLER_FLOAT
typedef float controller_real;
#else
typedef double controller_real;
#endif

/* All that the controller remembers. Zeros, as in a static variable, are the flat film. */
typedef struct {
  controller_real states[CONTROLLER_STATES + 1];
  controller_real waves[CONTROLLER_SENSORS];
#ifdef CONTROLLER_RAMP
  controller_real eased; /* The share of CONTROLLER_RAMP that has passed. */
#endif
#ifdef CONTROLLER_BOUNDED
  controller_real last[CONTROLLER_ACTUATORS]; /* The last amplitudes. */
#endif
} controller_state;

#ifdef __cplusplus
extern "C" {
#endif

/* A row (x, z) for each, in the order of the heights and of the amplitudes. */
extern const controller_real controller_sensors[CONTROLLER_SENSORS][2];
extern const controller_real controller_actuators[CONTROLLER_ACTUATORS][2];

#ifdef CONTROLLER_BOUNDED
/* What each sensor reads of the calm film, with its dents. */
extern const controller_real controller_calm[CONTROLLER_SENSORS][1];
/* Add this to each amplitude that you get, and keep it on while the controller only observes. */
extern const controller_real controller_bias[CONTROLLER_ACTUATORS][1];
/* The lowest amplitude that you get, the highest, and the largest change in an update. */
extern const controller_real controller_bounds[CONTROLLER_ACTUATORS][3];
#endif

/* In bytes, for a caller that loads this as a library, and cannot read the header. */
unsigned long controller_state_size(void);

void controller_reset(controller_state *state);

/* Call it once every CONTROLLER_INTERVAL, with a height for each sensor, and hold the amplitudes until the next
 * call. A height that is NaN, or not between CONTROLLER_LOWEST_READING and CONTROLLER_HIGHEST_READING, is
 * missing, and the height that the controller expected takes its place. */
void controller_update(controller_state *state, const controller_real *heights, controller_real *amplitudes);

/* The same with the pumps off, which lets the estimate settle before control starts. */
void controller_observe(controller_state *state, const controller_real *heights);

#ifdef CONTROLLER_LEAST_FLOW
/* The flow that the controller believes in, over that of its design. Near an end of its range it may be lost. */
controller_real controller_flow(const controller_state *state);
#endif

#ifdef __cplusplus
}
#endif

#endif
)";

constexpr const char* c_observer = R"(
static controller_real eased_bias(const controller_state *state, int row) {
#ifdef CONTROLLER_RAMP
  return state->eased * state->eased * (3 - 2 * state->eased) * bias[row][0];
#else
  (void)state;
  (void)row;
  return 0;
#endif
}

static controller_real output(const controller_state *state, int row) {
  return dot(to_outputs[row], state->waves, CONTROLLER_SENSORS) +
         dot(to_outputs[row] + CONTROLLER_SENSORS, state->states, CONTROLLER_STATES) + eased_bias(state, row);
}

static void read_heights(controller_state *state, const controller_real *heights) {
  const int outputs = (int)(sizeof to_outputs / sizeof to_outputs[0]);
  int i;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    if (!is_missing(&heights[i])) {
      state->waves[i] = heights[i] - 1;
    } else {
      state->waves[i] = dot(to_expected[i], state->states, CONTROLLER_STATES) + eased_bias(state, outputs + i);
    }
  }
}

/* The states are told what was really applied: the first `blowing` of the amplitudes. */
static void advance(controller_state *state, const controller_real *amplitudes, int blowing) {
  controller_real next[CONTROLLER_STATES + 1];
  int i;
  for (i = 0; i < CONTROLLER_STATES; ++i) {
    const controller_real *row = to_states[i];
    next[i] = dot(row, state->waves, CONTROLLER_SENSORS) + dot(row + CONTROLLER_SENSORS, amplitudes, blowing) +
              dot(row + CONTROLLER_SENSORS + CONTROLLER_ACTUATORS, state->states, CONTROLLER_STATES);
  }
  for (i = 0; i < CONTROLLER_STATES; ++i) state->states[i] = next[i];
}
)";

}  // namespace

std::string controller_header(const ControllerModel& model, long states) {
  std::string text = fmt::format(
      "/* A controller for a falling film, written by Stillfilm {}: heights in, the pumps' amplitudes out.\n"
      " * All values are in film units, so the flat film has a height of 1. A positive amplitude blows. */\n"
      "#ifndef CONTROLLER_H\n#define CONTROLLER_H\n\n",
      STILLFILM_VERSION);
  const auto define = [&](const char* name, auto value, const std::string& note = "") {
    const std::string number =
        std::is_integral_v<decltype(value)> ? fmt::format("{}", value) : fmt::format("{:#}", 1.0 * value);
    text += fmt::format("#define CONTROLLER_{} {}{}\n", name, number.ends_with('.') ? number + '0' : number,
                        note.empty() ? "" : " /* " + note + " */");
  };
  define("FORMAT_VERSION", exported_version_of(model));
  define("SENSORS", model.sensor_count());
  define("ACTUATORS", model.actuators.count());
  define("STATES", states);
  define("INTERVAL", model.timing.interval);
  define("DELAY", model.timing.delay, "How old it expects the readings to be.");
  define("LAG", model.groups.largest(&ActuatorGroup::lag), "The time constant that it expects of the pumps.");
  define("LOWEST_READING", lowest_reading);
  define("HIGHEST_READING", highest_reading);
  if (!is_plain(model)) {
    define("BOUNDED", 1, "It has the tables controller_calm, controller_bias and controller_bounds.");
    define("READS_SLOPES", std::abs(model.slope),
           "If 1, each height is a slope, and 1 + slope must be between those two.");
  } else if (const std::optional<double> limit = model.groups.groups[0].limit) {
    define("LIMIT", *limit, "The largest amplitude.");
  }
  if (model.guard) define("FLOOR", model.guard->floor, "The height above which its guard keeps the film.");
  if (model.setpoint) define("RAMP", Setpoint::ramp, "The time over which it eases its target in.");
  if (const auto* bank = std::get_if<BankForm>(&model.form)) {
    define("LEAST_FLOW", bank->tracker.flows.front(), "That it follows, over that of its design.");
    define("GREATEST_FLOW", bank->tracker.flows.back());
  }
  if (const Scales& si = model.scales; si.known()) {
    text +=
        "\n/* In SI units. Divide each height by the thickness, and multiply each amplitude by its unit. "
        "*/\n";
    define("INTERVAL_S", model.timing.interval * si.seconds);
    define("THICKNESS_M", si.metres);
    for (int g = 0; g < model.groups.count(); ++g) {
      const Measure measure = model.groups.groups[g].measure(model.grid);
      const std::string unit =
          std::array{"m^3/s", "m^2/s, for each metre of the slot", "Pa"}.at(std::size_t(measure));
      const std::vector<int>& drives = model.groups.drives;
      const auto [first, last] = std::equal_range(drives.begin(), drives.end(), g);
      define(g == 0 ? "AMPLITUDE_UNIT" : fmt::format("AMPLITUDE_UNIT_{}", g + 1).c_str(), si.unit(measure),
             drives.empty() ? unit
                            : fmt::format("{}; amplitudes {} to {}", unit, first - drives.begin(),
                                          last - drives.begin() - 1));
    }
  }
  return text + c_interface;
}

ControllerCode code_of(const StateSpace& observer, const ControllerModel& model) {
  Matrix to_states(observer.order(), observer.shape.inputs() + observer.order());
  const long sensors = observer.shape.sensors, outputs = observer.shape.outputs() - sensors;
  Matrix to_outputs(outputs, sensors + observer.order());
  // C has no empty arrays.
  Matrix to_expected = Matrix::Zero(sensors, std::max(observer.order(), 1L));
  to_expected.leftCols(observer.order()) = observer.forecast();
  to_states << observer.b, observer.a;
  to_outputs << observer.d.topRows(outputs), observer.c.topRows(outputs);
  std::string text = c_opening(model);
  text += "\n/* Each row weighs h - 1 at the sensors, the amplitudes, and the states. */\n";
  text += c_table("static const controller_real to_states", to_states);
  text +=
      "\n/* Each row weighs h - 1 at the sensors, and the states. They give the commands, and then for a "
      "guard\n * h - 1 at the jets. */\n";
  text += c_table("static const controller_real to_outputs", to_outputs);
  text += "\n/* Each row weighs the states, and gives the h - 1 that is expected at a sensor. */\n";
  text += c_table("static const controller_real to_expected", to_expected);
  if (model.setpoint) {
    text += "\n/* What is added to each row of those two, to hold the target in place of the flat film. */\n";
    text += c_table("static const controller_real bias", observer.bias);
  }
  return {controller_header(model, observer.order()), text + c_observer + c_closing(model), observer.order(),
          to_states.size() + to_outputs.size()};
}

}  // namespace stillfilm
