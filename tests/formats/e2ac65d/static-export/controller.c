/* Written by Stillfilm 0.1.0. See controller.h. */
#include "controller.h"

const controller_real controller_sensors[4][2] = {
  {4, 0},
  {12, 0},
  {20, 0},
  {28, 0},
};
const controller_real controller_actuators[4][2] = {
  {4, 0},
  {12, 0},
  {20, 0},
  {28, 0},
};

/* Each row weighs h - 1 at the sensors, the amplitudes, and the states. */
static const controller_real to_states[1][8] = {
  {0}
};

/* Each row weighs h - 1 at the sensors, and the states. They give the commands, and then for a guard
 * h - 1 at the jets. */
static const controller_real to_outputs[4][4] = {
  {-5.1142139454669682, 0.2087792352287059, 0.30143646873117369, 0.57832288116811847},
  {0.57832288116811836, -5.1142139454669682, 0.2087792352287059, 0.30143646873117369},
  {0.30143646873117369, 0.57832288116811836, -5.1142139454669682, 0.20877923522870101},
  {0.20877923522870612, 0.30143646873117369, 0.57832288116811348, -5.1142139454669682},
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
