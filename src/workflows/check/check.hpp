// The verdict on a law before simulating it: the law closed around the linearised `simulation.model`.
#pragma once

#include "workflows/commands.hpp"

namespace stillfilm {

struct EigenvalueSearch;
struct LoopEigenvalue;
struct PreparedLaw;
class ModalFilm;
class Results;

/// The least damped eigenvalues of the law of `c` closed around `film`; none for the law "none".
std::vector<LoopEigenvalue> law_eigenvalues(const Case& c, const PreparedLaw& law, const ModalFilm& film,
                                            const EigenvalueSearch& search, const Monitor& monitor);

/// The `closed_loop` section of a summary: growth, frequency, mode, verdict and explanation. It also stores
/// eigenvalues.csv in `results`. It does not use `law.feedback`.
Json closed_loop_summary(const Case& c, const PreparedLaw& law, Results& results, const Monitor& monitor);

/// The `design` section, if the law has one, and the `closed_loop` section.
Json check_summary(const Case& c, Results& results, const Monitor& monitor);

}  // namespace stillfilm
