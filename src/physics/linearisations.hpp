// The linearisation of each model. make_linear_model chooses among them.
#pragma once

#include "physics/linear_model.hpp"

namespace stillfilm {

std::unique_ptr<LinearModel> linear_navier_stokes(const Film& film, int ny);
std::unique_ptr<LinearModel> linear_weighted_residual(const Film& film);
std::unique_ptr<LinearModel> linear_benney(const Film& film);

}  // namespace stillfilm
