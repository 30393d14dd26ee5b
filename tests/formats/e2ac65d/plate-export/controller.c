/* Written by Stillfilm 0.1.0. See controller.h. */
#include "controller.h"

const controller_real controller_sensors[2][2] = {
  {28.913209454636529, 0},
  {39.755663000125224, 0},
};
const controller_real controller_actuators[1][2] = {
  {72.283023636591324, 0},
};

/* Each row weighs h - 1 at the sensors, the amplitudes, and the states. */
static const controller_real to_states[5][8] = {
  {-0.08166008875058188, -0.99730438576194236, -0.30728129402481125, 0.87645210168352861,
   0.47518630914816856, -0.048840236355294449, -0.010978911309878908, 0.021581182511094286},
  {-0.85750124166157093, -0.59952792899621965, 0.073339452984479775, -0.33041396292243036,
   0.6096214573330444, -0.5286413790220662, -0.13368314130412989, -0.24895062428687004},
  {0.80738441602437105, -0.29037759438777894, 0.17792063293263813, -0.11355607068789203,
   0.22757743497869462, 0.3621536109701633, -0.53425137446673898, 0.47589264256535962},
  {0.095709128687098383, 0.21735027185734221, -0.36066312888696639, 0.11059868822906571,
   -0.10489872264624547, 0.1255660190494457, 0.61833407433873588, 0.06349368981975001},
  {0.33741656285017024, -0.16352534380797279, -0.049678872333222962, -0.0086680104272115373,
   -0.04322295762998566, -0.27055603611594525, 0.1365487058117309, -0.058678376233045275},
};

/* Each row weighs h - 1 at the sensors, and the states. They give the commands, and then for a guard
 * h - 1 at the jets. */
static const controller_real to_outputs[2][7] = {
  {0.25623680719604841, 0.26427043544412843, 0.30666460390844164, -0.5588825541846989,
   -0.3265997788803417, -0.51259676387847386, -0.18741625257204736},
  {-0.031785021896703937, 0.032717659189453671, -0.0021050327030203014, 0.047726655923005505,
   0.24558422307470332, -0.058200467230761055, -0.25966001295277963},
};

static controller_real dot(const controller_real *weights, const controller_real *values, int count) {
  controller_real sum = 0;
  int i;
  for (i = 0; i < count; ++i) sum += weights[i] * values[i];
  return sum;
}

static controller_real output(const controller_state *state, int row) {
  return dot(to_outputs[row], state->waves, CONTROLLER_SENSORS) +
         dot(to_outputs[row] + CONTROLLER_SENSORS, state->states, CONTROLLER_STATES);
}

static void read_heights(controller_state *state, const controller_real *heights) {
  int i;
  for (i = 0; i < CONTROLLER_SENSORS; ++i) {
    if (heights[i] > -20 && heights[i] < 20) state->waves[i] = heights[i] - 1;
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

static void clip(controller_real *amplitude) {
#ifdef CONTROLLER_LIMIT
  const controller_real limit = (controller_real)CONTROLLER_LIMIT;
  *amplitude = *amplitude > limit ? limit : *amplitude < -limit ? -limit : *amplitude;
#else
  (void)amplitude;
#endif
}

/* The amplitude that each jet is allowed for each unit of height to spare. */
static const controller_real reach[1][1] = {
  {1.0312170248176025},
};
static const controller_real least_share = 0.25;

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
#ifdef CONTROLLER_RAMP
    amplitudes[i] += state->eased * state->eased * (3 - 2 * state->eased) * bias[i][0];
#endif
    clip(&amplitudes[i]);
  }
#ifdef CONTROLLER_RAMP
  state->eased += (controller_real)(CONTROLLER_INTERVAL / CONTROLLER_RAMP);
  if (state->eased > 1) state->eased = 1;
#endif
#ifdef CONTROLLER_FLOOR
  guard(state, amplitudes);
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
