// A static law closed around a linearised film:
//
//     dx(mode)/dt = a x + b shape(mode) Σ_i a_i exp(−i (k x_i + l z_i)),
//     a_i = Σ_modes row(i, mode) x(mode), as the pumps pass it on.
//
// It splits into one ModalLoop for each class of the layout's Lattice, with a channel for each point of the
// cell.
#pragma once

#include "control/laws/field_law.hpp"
#include "control/rig.hpp"
#include "linalg/low_rank/rightmost.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {

/// The rig's jets, with the translations that they share with the law: none, if any is misplaced or dead.
Lattice shared_lattice(const FieldLaw& law, const Rig& rig);

/// FieldLaw::on_flows within the class of `mode`. It is zero if the law reads no flows.
ComplexMatrix flows_in_class(const FieldLaw& law, const Lattice& lattice, Mode mode);

/// Least damped first. Conjugate classes have conjugate eigenvalues, and only one of each pair is listed.
/// `search.count` is shared out among the classes.
std::vector<LoopEigenvalue> closed_loop_eigenvalues(const ModalFilm& film, const FieldLaw& law,
                                                    const Rig& rig, const EigenvalueSearch& search = {},
                                                    const Monitor& monitor = {});

}  // namespace stillfilm
