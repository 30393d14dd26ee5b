// Why a law works or fails, in plain words, and what to change.
#pragma once

#include "analysis/closed_loop/prediction.hpp"

namespace stillfilm {

/// Fills in all of `prediction` that follows its eigenvalues.
void explain(const LawOnTrial& trial, const ModalFilm& film, Prediction& prediction, const Monitor& monitor);

}  // namespace stillfilm
