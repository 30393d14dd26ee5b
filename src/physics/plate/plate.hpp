// An open plate inside a periodic box. Along x the box holds
//
//     the plate, from the inlet at 0 to the outlet | the fringe | the lead-in, with the inlet's strip of wall
//
// The box is a loop, whose gain is the plate's amplification times what the fringe lets through. So the
// fringe is sized by the linear theory of each film, to make that gain negligible.
#pragma once

#include "physics/model.hpp"

namespace stillfilm {

/// Whether it is so long that it makes large waves even of round-off.
bool amplifies_round_off(const Plant& plant);

/// The same plant, with its grid as a plate inside a box.
Plant as_open_plate(Plant plant);

/// The time that the slowest of the growing waves take to cross the plate.
double passage_time(const FourierGrid& grid, const Film& film);
/// The same for its liquid, at the mean speed.
double flushing_time(const FourierGrid& grid, const Film& film);

/// The strip is a Gaussian in x.
struct InletStrip {
  explicit InletStrip(const FourierGrid& grid);

  double sigma;
  double centre;  ///< Before x = 0.
};

/// The rate σ(x) at which the fringe flattens the film, at each point of the box along x.
std::vector<double> fringe_rates(const Plant& plant);

/// A field of `source`, stretched to the length of the plate `target`, and faded out beyond its ends.
Spectrum onto_plate(const Spectrum& field, const FourierGrid& source, const FourierGrid& target);

}  // namespace stillfilm
