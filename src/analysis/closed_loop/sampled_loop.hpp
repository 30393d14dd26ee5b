// A sampled controller closed around a linearised film, which need not be its design model.
//
// One interval is a linear map of the film's states and the chain's, made by running the
// chain itself, without noise or limit. Its multipliers exp(λ interval) of largest modulus are found by
// Arnoldi's method, so sensors and actuators need share no symmetry.
#pragma once

#include "control/laws/law.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {

/// Least damped first. `film` must be on the law's grid. Frequencies are at most π / interval.
std::vector<LoopEigenvalue> sampled_loop_eigenvalues(const ModalFilm& film, const DesignedLaw& law,
                                                     const JetSize& jet_size, const Monitor& monitor = {});

}  // namespace stillfilm
