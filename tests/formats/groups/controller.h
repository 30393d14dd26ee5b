/* A controller for a falling film, written by Stillfilm 0.1.0: heights in, the pumps' amplitudes out.
 * All values are in film units, so the flat film has a height of 1. A positive amplitude blows. */
#ifndef CONTROLLER_H
#define CONTROLLER_H

#define CONTROLLER_FORMAT_VERSION 3
#define CONTROLLER_SENSORS 4
#define CONTROLLER_ACTUATORS 4
#define CONTROLLER_STATES 47
#define CONTROLLER_INTERVAL 0.5
#define CONTROLLER_DELAY 0.0 /* How old it expects the readings to be. */
#define CONTROLLER_LAG 0.5 /* The time constant that it expects of the pumps. */
#define CONTROLLER_LOWEST_READING 0.01
#define CONTROLLER_HIGHEST_READING 20.0
#define CONTROLLER_BOUNDED 1 /* It has the tables controller_calm, controller_bias and controller_bounds. */
#define CONTROLLER_READS_SLOPES 1 /* If 1, each height is a slope, and 1 + slope must be between those two. */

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
