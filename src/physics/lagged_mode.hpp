// A mode of the film behind pumps that lag. The blowing f becomes the last state, and its command the input:
//
//     lag df/dt = command − f
#pragma once

#include "physics/modal_film.hpp"

namespace stillfilm {

/// With no lag it is `mode` itself. The pumps' pole comes last.
FilmMode lagged(FilmMode mode, double lag);

}  // namespace stillfilm
