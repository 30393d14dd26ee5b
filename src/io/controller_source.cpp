#include "io/controller_source.hpp"

#include <fmt/format.h>

#include "control/sensors/missing_reading.hpp"
#include "io/controller_mat.hpp"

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
} controller_state;

#ifdef __cplusplus
extern "C" {
#endif

/* A row (x, z) for each, in the order of the heights and of the amplitudes. */
extern const controller_real controller_sensors[CONTROLLER_SENSORS][2];
extern const controller_real controller_actuators[CONTROLLER_ACTUATORS][2];

void controller_reset(controller_state *state);

/* Call it once every CONTROLLER_INTERVAL, with a height for each sensor, and hold the amplitudes until the next
 * call. A height that is NaN, or not between CONTROLLER_LOWEST_READING and CONTROLLER_HIGHEST_READING, is
 * missing, and the height that the controller expected takes its place. */
void controller_update(controller_state *state, const controller_real *heights, controller_real *amplitudes);

/* The same with the pumps off, which lets the estimate settle before control starts. */
void controller_observe(controller_state *state, const controller_real *heights);

#ifdef __cplusplus
}
#endif

#endif
)";

constexpr const char* c_observer = R"(
static controller_real dot(const controller_real *weights, const controller_real *values, int count) {
  controller_real sum = 0;
  int i;
  for (i = 0; i < count; ++i) sum += weights[i] * values[i];
  return sum;
}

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

/* As whole numbers, the bits of positive values keep their order, and those of NaN and of negative values come
 * after them all. Unlike a comparison of the values, that holds under -ffast-math too. */
static uint64_t bits_of(const controller_real *value) {
  union {
    unsigned char bytes[sizeof(uint64_t)];
    uint32_t narrow;
    uint64_t wide;
  } copy = {{0}};
  unsigned i;
  for (i = 0; i < sizeof *value; ++i) copy.bytes[i] = ((const volatile unsigned char *)value)[i];
  return sizeof *value == sizeof copy.narrow ? copy.narrow : copy.wide;
}

static void read_heights(controller_state *state, const controller_real *heights) {
  static const controller_real lowest = (controller_real)CONTROLLER_LOWEST_READING;
  static const controller_real highest = (controller_real)CONTROLLER_HIGHEST_READING;
  const uint64_t low = bits_of(&lowest), high = bits_of(&highest);
  const int outputs = (int)(sizeof to_outputs / sizeof to_outputs[0]);
  int i;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    const uint64_t bits = bits_of(&heights[i]);
    if (bits > low && bits < high) {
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

// It follows Guard::apply.
constexpr const char* c_guard = R"(
/* Keeps the estimated film under each jet above CONTROLLER_FLOOR. The amplitudes are scaled down together.
 * Any that still suck too hard are clipped, and the others make up for it. */
static void guard(const controller_state *state, controller_real *amplitudes) {
  const controller_real depth = (controller_real)(1 - CONTROLLER_FLOOR);
  controller_real lowest[CONTROLLER_ACTUATORS], scale = 1, added = 0, room = 0;
  int i;
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    const controller_real spare = depth + output(state, CONTROLLER_ACTUATORS + i);
    const controller_real size = amplitudes[i] > 0 ? amplitudes[i] : -amplitudes[i];
    const controller_real least = least_share * depth;
    const controller_real bound = reach[i][0] * (amplitudes[i] > 0 ? depth : spare > least ? spare : least);
    lowest[i] = spare > 0 ? -reach[i][0] * spare : 0;
    if (scale * size > bound) scale = bound / size;
  }
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    amplitudes[i] *= scale;
    if (amplitudes[i] < lowest[i]) {
      added += lowest[i] - amplitudes[i];
      amplitudes[i] = lowest[i];
    }
    room += amplitudes[i] - lowest[i];
  }
  for (i = 0; i < CONTROLLER_ACTUATORS && added > 0 && room > 0; ++i) {
    amplitudes[i] -= (added < room ? added / room : 1) * (amplitudes[i] - lowest[i]);
    clip(&amplitudes[i]);
  }
}
)";

constexpr const char* c_clip = R"(
static void clip(controller_real *amplitude) {
#ifdef CONTROLLER_LIMIT
  const controller_real limit = (controller_real)CONTROLLER_LIMIT;
  *amplitude = *amplitude > limit ? limit : *amplitude < -limit ? -limit : *amplitude;
#else
  (void)amplitude;
#endif
}
)";

constexpr const char* c_functions = R"(
void controller_reset(controller_state *state) {
  int i;
  for (i = 0; i <= CONTROLLER_STATES; ++i) state->states[i] = 0;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) state->waves[i] = 0;
#ifdef CONTROLLER_RAMP
  state->eased = 0;
#endif
}

void controller_update(controller_state *state, const controller_real *heights, controller_real *amplitudes) {
  int i;
  read_heights(state, heights);
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    amplitudes[i] = output(state, i);
    clip(&amplitudes[i]);
  }
#ifdef CONTROLLER_FLOOR
  guard(state, amplitudes);
#endif
#ifdef CONTROLLER_RAMP
  state->eased += (controller_real)(CONTROLLER_INTERVAL / CONTROLLER_RAMP);
  if (state->eased > 1) state->eased = 1;
#endif
  advance(state, amplitudes, CONTROLLER_ACTUATORS);
}

void controller_observe(controller_state *state, const controller_real *heights) {
  read_heights(state, heights);
  advance(state, 0, 0);
#ifdef CONTROLLER_RAMP
  state->eased = 0;
#endif
}
)";

/// C has no empty arrays, so one with no rows gets a row of zeros.
std::string c_table(const std::string& declaration, const Matrix& values) {
  std::string text =
      fmt::format("{}[{}][{}] = {{\n", declaration, std::max<long>(values.rows(), 1), values.cols());
  for (const auto& row : values.rowwise()) {
    text += "  {";
    for (long j = 0; j < row.size(); ++j)
      text += fmt::format("{}{:.17g}",
                          j == 0       ? ""
                          : j % 4 == 0 ? ",\n   "
                                       : ", ",
                          std::abs(row[j]) < 1e-30 ? 0 : row[j]);
    text += "},\n";
  }
  return text + (values.rows() == 0 ? "  {0}\n};\n" : "};\n");
}

Matrix as_rows(const std::vector<Point>& points) {
  return Matrix::NullaryExpr(std::ssize(points), 2,
                             [&](int i, int j) { return j == 0 ? points[i].x : points[i].z; });
}

}  // namespace

std::string controller_header(const StateSpace& observer, const ControllerModel& model) {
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
  define("FORMAT_VERSION", exported_controller_version);
  define("SENSORS", observer.shape.sensors);
  define("ACTUATORS", observer.shape.jets);
  define("STATES", observer.order());
  define("INTERVAL", model.timing.interval);
  define("DELAY", model.timing.delay, "How old it expects the readings to be.");
  define("LAG", model.timing.lag, "The time constant that it expects of the pumps.");
  define("LOWEST_READING", lowest_reading);
  define("HIGHEST_READING", highest_reading);
  if (model.limit) define("LIMIT", *model.limit, "The largest amplitude.");
  if (model.guard) define("FLOOR", model.guard->floor, "The height above which its guard keeps the film.");
  if (model.setpoint) define("RAMP", Setpoint::ramp, "The time over which it eases its target in.");
  if (const Scales& si = model.scales; si.known()) {
    const bool slot = model.grid.nz() == 1;
    text +=
        "\n/* In SI units. Divide each height by the thickness, and multiply each amplitude by its unit. "
        "*/\n";
    define("INTERVAL_S", model.timing.interval * si.seconds);
    define("THICKNESS_M", si.metres);
    define("AMPLITUDE_UNIT", si.flow(slot), slot ? "m^2/s, for each metre of the slot" : "m^3/s");
  }
  return text + c_interface;
}

std::string controller_source(const StateSpace& observer, const ControllerModel& model) {
  Matrix to_states(observer.order(), observer.shape.inputs() + observer.order());
  const long sensors = observer.shape.sensors, outputs = observer.shape.outputs() - sensors;
  Matrix to_outputs(outputs, sensors + observer.order());
  // C has no empty arrays.
  Matrix to_expected = Matrix::Zero(sensors, std::max(observer.order(), 1L));
  to_expected.leftCols(observer.order()) = observer.forecast();
  to_states << observer.b, observer.a;
  to_outputs << observer.d.topRows(outputs), observer.c.topRows(outputs);
  std::string text = "/* Written by Stillfilm " STILLFILM_VERSION
                     ". See controller.h. */\n#include \"controller.h\"\n\n#include <stdint.h>\n\n";
  text += c_table("const controller_real controller_sensors", as_rows(model.sensors.value().positions()));
  text += c_table("const controller_real controller_actuators", as_rows(model.actuators.positions()));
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
  text += std::string(c_observer) + c_clip;
  if (const std::optional<Guard>& guard = model.guard) {
    text += "\n/* The amplitude that each jet is allowed for each unit of height to spare. */\n";
    text +=
        c_table("static const controller_real reach", Vector::Map(guard->reach.data(), observer.shape.jets));
    text += fmt::format("static const controller_real least_share = {};\n{}", Guard::least_share, c_guard);
  }
  return text + c_functions;
}

}  // namespace stillfilm
