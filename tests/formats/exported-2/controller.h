/* A controller for a falling film, written by Stillfilm 0.1.0: heights in, the pumps' amplitudes out.
 * All values are in film units, so the flat film has a height of 1. A positive amplitude blows. */
#ifndef CONTROLLER_H
#define CONTROLLER_H

#define CONTROLLER_FORMAT_VERSION 2
#define CONTROLLER_SENSORS 4
#define CONTROLLER_ACTUATORS 4
#define CONTROLLER_STATES 40
#define CONTROLLER_INTERVAL 0.5
#define CONTROLLER_DELAY 0.0 /* How old it expects the readings to be. */
#define CONTROLLER_LAG 0.0 /* The time constant that it expects of the pumps. */
#define CONTROLLER_LOWEST_READING 0.01
#define CONTROLLER_HIGHEST_READING 20.0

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
