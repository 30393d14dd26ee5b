// Why a law works or fails, in plain words, and what to change.
#pragma once

#include "analysis/closed_loop/prediction.hpp"

namespace stillfilm {

/// A loop whose growth is no further from 0 is neutral. Eigenvalues are refined to about 1e-10.
inline constexpr double marginal_growth = 1e-9;

/// Fills in all of `prediction` that follows its eigenvalues.
void explain(const LawOnTrial& trial, const ModalFilm& film, Prediction& prediction, const Monitor& monitor);

}  // namespace stillfilm
