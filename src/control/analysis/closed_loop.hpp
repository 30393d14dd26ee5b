// A static law closed around a linearised film:
//
//     dx(mode)/dt = a x + b shape(mode) Σ_i a_i exp(−i (k x_i + l z_i)),   a_i = Σ_modes row(i, mode)
//     x(mode).
//
// It splits into one ModalLoop for each class of the layout's Lattice, with a channel for each point of the
// cell.
#pragma once

#include <functional>
#include <span>

#include "control/analysis/modal_film.hpp"
#include "control/analysis/rightmost.hpp"
#include "control/static_law.hpp"

namespace stillfilm {

/// Adds the blocks of one class's modes to an empty loop. Called from several threads.
using ClassAssembly = std::function<void(std::span<const Mode> modes, ModalLoop& loop)>;

/// The least damped eigenvalues of any real system that splits by the classes of `lattice`. Those of
/// conjugate classes are conjugate, and only one of each pair is listed. `search.count` is shared out.
std::vector<LoopEigenvalue> eigenvalues_by_class(const Lattice& lattice, const FourierGrid& grid,
                                                 int channels, const ClassAssembly& assemble,
                                                 EigenvalueSearch search, const Monitor& monitor);

std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const StaticLaw& law,
                                                    double actuator_width,
                                                    const EigenvalueSearch& search = {},
                                                    const Monitor& monitor = {});

}  // namespace stillfilm
