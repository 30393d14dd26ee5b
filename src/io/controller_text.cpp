#include "io/controller_text.hpp"

#include <fmt/format.h>

#include "io/controller_mat.hpp"
#include "io/rig_attributes.hpp"

namespace stillfilm {
namespace {

constexpr const char* c_basics = R"(
static controller_real dot(const controller_real *weights, const controller_real *values, int count) {
  controller_real sum = 0;
  int i;
  for (i = 0; i < count; ++i) sum += weights[i] * values[i];
  return sum;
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

static int is_missing(const controller_real *height) {
  static const controller_real lowest = (controller_real)CONTROLLER_LOWEST_READING;
  static const controller_real highest = (controller_real)CONTROLLER_HIGHEST_READING;
  return bits_of(height) <= bits_of(&lowest) || bits_of(height) >= bits_of(&highest);
}
)";

// It follows Guard::apply.
constexpr const char* c_guard = R"(
/* Keeps the estimated film under each jet above CONTROLLER_FLOOR. The amplitudes are scaled down together.
 * Any that still suck too hard are clipped, and the others make up for it. Air, whose reach is negative,
 * thins the film as it pushes, and makes up for nothing. */
static void guard(const controller_state *state, controller_real *amplitudes) {
  const controller_real depth = (controller_real)(1 - CONTROLLER_FLOOR);
  controller_real lowest[CONTROLLER_ACTUATORS], scale = 1, added = 0, room = 0;
  int i;
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    const controller_real spare = depth + reach[i][1] + output(state, CONTROLLER_ACTUATORS + i);
    const controller_real size = amplitudes[i] > 0 ? amplitudes[i] : -amplitudes[i];
    const controller_real least = least_share * depth, allowed = reach[i][0] > 0 ? reach[i][0] : -reach[i][0];
    controller_real bound;
    if (reach[i][0] < 0) amplitudes[i] = -amplitudes[i];
    bound = allowed * (amplitudes[i] > 0 ? depth : spare > least ? spare : least);
    lowest[i] = spare > 0 ? -allowed * spare : 0;
    if (scale * size > bound) scale = bound / size;
  }
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    amplitudes[i] *= scale;
    if (amplitudes[i] < lowest[i]) {
      if (reach[i][0] > 0) added += lowest[i] - amplitudes[i];
      amplitudes[i] = lowest[i];
    }
    if (reach[i][0] > 0) room += amplitudes[i] - lowest[i];
  }
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    if (reach[i][0] < 0) {
      amplitudes[i] = -amplitudes[i];
    } else if (added > 0 && room > 0) {
      amplitudes[i] -= (added < room ? added / room : 1) * (amplitudes[i] - lowest[i]);
    }
    clip(state, amplitudes, i);
  }
}
)";

constexpr const char* c_clip = R"(
static controller_real between(controller_real value, controller_real low, controller_real high) {
  return value > high ? high : value < low ? low : value;
}

static void clip(const controller_state *state, controller_real *amplitudes, int i) {
#if defined(CONTROLLER_BOUNDED)
  const controller_real *bounds = controller_bounds[i];
  amplitudes[i] = between(amplitudes[i], state->last[i] - bounds[2], state->last[i] + bounds[2]);
  amplitudes[i] = between(amplitudes[i], bounds[0], bounds[1]);
#elif defined(CONTROLLER_LIMIT)
  (void)state;
  amplitudes[i] = between(amplitudes[i], -(controller_real)CONTROLLER_LIMIT, (controller_real)CONTROLLER_LIMIT);
#else
  (void)state;
  amplitudes[i] = between(amplitudes[i], amplitudes[i], amplitudes[i]);
#endif
}

static void take_readings(controller_state *state, const controller_real *readings) {
#ifdef CONTROLLER_BOUNDED
  controller_real heights[CONTROLLER_SENSORS];
  int i;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    heights[i] = readings[i] + CONTROLLER_READS_SLOPES;
    heights[i] = is_missing(&heights[i]) ? 0 : readings[i] - controller_calm[i][0] + 1;
  }
  read_heights(state, heights);
#else
  read_heights(state, readings);
#endif
}
)";

constexpr const char* c_functions = R"(
unsigned long controller_state_size(void) { return sizeof(controller_state); }

void controller_reset(controller_state *state) {
  int i;
  for (i = 0; i <= CONTROLLER_STATES; ++i) state->states[i] = 0;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) state->waves[i] = 0;
#ifdef CONTROLLER_RAMP
  state->eased = 0;
#endif
#ifdef CONTROLLER_BOUNDED
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) state->last[i] = 0;
#endif
}

void controller_update(controller_state *state, const controller_real *heights, controller_real *amplitudes) {
  int i;
  take_readings(state, heights);
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) {
    amplitudes[i] = output(state, i);
    clip(state, amplitudes, i);
  }
#ifdef CONTROLLER_FLOOR
  guard(state, amplitudes);
#endif
#ifdef CONTROLLER_RAMP
  state->eased += (controller_real)(CONTROLLER_INTERVAL / CONTROLLER_RAMP);
  if (state->eased > 1) state->eased = 1;
#endif
#ifdef CONTROLLER_BOUNDED
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) state->last[i] = amplitudes[i];
#endif
  advance(state, amplitudes, CONTROLLER_ACTUATORS);
}

void controller_observe(controller_state *state, const controller_real *heights) {
#ifdef CONTROLLER_BOUNDED
  int i;
  for (i = 0; i < CONTROLLER_ACTUATORS; ++i) state->last[i] = 0;
#endif
  take_readings(state, heights);
  advance(state, 0, 0);
#ifdef CONTROLLER_RAMP
  state->eased = 0;
#endif
}
)";

std::string c_tables_of_rig(const ControllerModel& model) {
  if (is_plain(model)) return "";
  const long jets = model.actuators.count();
  const Matrix bounds = command_bounds(model).cwiseMax(-1e30).cwiseMin(1e30);

  return c_table("const controller_real controller_calm", calm_readings(model)) +
         c_table("const controller_real controller_bias",
                 Vector::Map(model.groups.each(jets, &ActuatorGroup::bias).data(), jets)) +
         c_table("const controller_real controller_bounds", bounds);
}

Matrix as_rows(const std::vector<Point>& points) {
  return Matrix::NullaryExpr(std::ssize(points), 2,
                             [&](int i, int j) { return j == 0 ? points[i].x : points[i].z; });
}

}  // namespace

// C has no empty arrays, so one with no rows gets a row of zeros.
std::string c_table(const std::string& declaration, const Matrix& values, int digits) {
  std::string text =
      fmt::format("{}[{}][{}] = {{\n", declaration, std::max<long>(values.rows(), 1), values.cols());
  for (const auto& row : values.rowwise()) {
    text += "  {";
    for (long j = 0; j < row.size(); ++j)
      text += fmt::format("{}{:.{}g}",
                          j == 0       ? ""
                          : j % 4 == 0 ? ",\n   "
                                       : ", ",
                          std::abs(row[j]) < 1e-30 ? 0 : row[j], digits);
    text += "},\n";
  }
  return text + (values.rows() == 0 ? "  {0}\n};\n" : "};\n");
}

std::string c_opening(const ControllerModel& model) {
  return "/* Written by Stillfilm " STILLFILM_VERSION
         ". See controller.h. */\n#include \"controller.h\"\n\n#include <stdint.h>\n\n" +
         c_table("const controller_real controller_sensors", as_rows(model.sensor_places())) +
         c_table("const controller_real controller_actuators", as_rows(model.actuator_places())) +
         c_tables_of_rig(model) + c_basics;
}

std::string c_closing(const ControllerModel& model) {
  std::string text = c_clip;
  if (const std::optional<Guard>& guard = model.guard) {
    text +=
        "\n/* The amplitude that each jet is allowed for each unit of height to spare, and the dent under "
        "it. */\n";
    Matrix reach = Matrix::Zero(model.actuators.count(), 2);
    reach.col(0) = Vector::Map(guard->reach.data(), reach.rows());
    if (model.dents) reach.col(1) = Vector::Map(model.dents->at_jets.data(), reach.rows());
    text += c_table("static const controller_real reach", reach);
    text += fmt::format("static const controller_real least_share = {};\n{}", Guard::least_share, c_guard);
  }
  return text + c_functions;
}

}  // namespace stillfilm
