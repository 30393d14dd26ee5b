#include "io/controller_text.hpp"

#include <fmt/format.h>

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
unsigned long controller_state_size(void) { return sizeof(controller_state); }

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
         c_table("const controller_real controller_sensors", as_rows(model.sensors.value().positions())) +
         c_table("const controller_real controller_actuators", as_rows(model.actuators.positions())) +
         c_basics;
}

std::string c_closing(const ControllerModel& model) {
  std::string text = c_clip;
  if (const std::optional<Guard>& guard = model.guard) {
    text += "\n/* The amplitude that each jet is allowed for each unit of height to spare. */\n";
    text += c_table("static const controller_real reach",
                    Vector::Map(guard->reach.data(), model.actuators.count()));
    text += fmt::format("static const controller_real least_share = {};\n{}", Guard::least_share, c_guard);
  }
  return text + c_functions;
}

}  // namespace stillfilm
