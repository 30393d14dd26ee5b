// The numbers that the control of the steps rests on. docs/methods/steps.md gives the method, and says how
// they were chosen.
#pragma once

namespace stillfilm::step_rules {

/// A law or a forcing could hide from a longer step.
constexpr double longest_step = 1;
/// Over the root of the accuracy. A law that chatters has errors that no step removes.
constexpr double shortest_step = 0.03;

/// A lasting wave may gain the whole accuracy in this time.
constexpr double memory_time = 150;
/// The time in which the transient of a start or a jump begins to fade.
constexpr double settling_time = 0.25;
/// The share of the accuracy that a start may spend each time that its age grows by a factor of e.
constexpr double start_share = 0.25;
/// How far ahead the fall of the waves is reckoned with, and how long it is remembered.
constexpr double collapse_time = 2;
/// At a corner of a law: the error in the mean of f, over the surprise in its value at the end.
constexpr double corner_share = 0.12;

/// What the iteration may leave, over the allowance of a lasting wave. Under jets most of it is in damped
/// waves.
constexpr double free_leftover = 1.5, driven_leftover = 12;

/// The share of its allowance that a step aims to use.
constexpr double aim = 0.7;
/// A step that is this many times over its allowance is tried again, and a run that is, says so.
constexpr double tolerated = 3;

/// The share of the estimated errors that adds up.
constexpr double lasting_share = 0.35;
/// The share of a restless film's magnification of errors that jets leave.
constexpr double driven_unrest = 0.15;

}  // namespace stillfilm::step_rules
