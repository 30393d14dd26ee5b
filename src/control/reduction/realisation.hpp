// A small observer from the pulse responses of a large one, by Kung's method, weighted by its signals.
//
// All that an observer's state does is to decide its outputs to come, if the inputs stop. The new states are
// the principal components of those outputs, over the pasts that it really meets. One update shifts them,
// which is a contraction, so every truncation is stable.
#pragma once

#include "control/reduction/observer.hpp"

namespace stillfilm {

/// x⁺ = a x + b u, y = c x. Any number of its first states is a stable model too.
struct Realisation {
  Matrix a, b, c;
  Vector sizes;  ///< Of its states, falling.
};

/// Of a filter, but for its first lag, with as many states as white inputs excite to nine digits.
Realisation realise_filter(const Matrix& taps, long inputs, const Monitor& monitor);

/// With its states in order of importance, and at most half as many as `samples`. It takes that many pasts
/// from the end of `signals`, which are `stride` updates apart. Inputs and outputs that never meet, as in
/// the stages of a long plate, keep states of their own.
StateSpace realise(const ObserverShape& shape, const Matrix& pulses, const TypicalSignals& signals,
                   long samples, long stride, const Monitor& monitor);

}  // namespace stillfilm
