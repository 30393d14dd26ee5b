// Simulated sensors in front of a Controller: they sample h, add seeded noise, and hand the readings over
// after the delay. Nothing but h is taken from the film.
#pragma once

#include <memory>

#include "control/chain.hpp"
#include "control/controller_model.hpp"

namespace stillfilm {

/// `model` must be designed for the grid and the timing of `c`.
std::unique_ptr<Feedback> make_lqg_feedback(const Case& c, std::shared_ptr<const ControllerModel> model);

}  // namespace stillfilm
