#include "solvers/transfer/carried_scalar.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr int most_stretches = 128;
// The mismatch of a step, at the accuracy 1e-3.
constexpr double usual_mismatch = 0.03;
constexpr double first_step = 0.5;

/// Those of `grid`, at the places at which its twin has faces too.
std::vector<int> gates_of(const CellGrid& grid, const CellGrid& twin) {
  const int stretches = grid.open ? std::min(most_stretches, twin.nx) : 1;
  std::vector<int> gates(stretches + 1);
  for (long i = 0; i <= stretches; ++i)
    gates[i] = static_cast<int>(i * twin.nx / stretches) * (grid.nx / twin.nx);
  return gates;
}

}  // namespace

CarriedScalar::CarriedScalar(const Scalar& scalar, const Plant& plant, bool wall_jets, double accuracy,
                             Stepper& stepper)
    : scalar_(scalar),
      grid_(plant.grid),
      wall_speed_(plant.film.wall_speed),
      tolerance_(usual_mismatch * std::min(1.0, std::sqrt(1e3 * accuracy))),
      profiles_(plant),
      sampler_(plant, scalar.cells.refinement, wall_jets),
      cells_(scalar, sampler_.cells(), profiles_, scalar.cells.ny,
             gates_of(sampler_.cells(), halved(sampler_.cells()))),
      twin_(scalar, halved(sampler_.cells()), profiles_, scalar.cells.ny / 2,
            gates_of(halved(sampler_.cells()), halved(sampler_.cells()))),
      longest_step_(first_step) {
  for (const int gate : gates_of(twin_.grid(), twin_.grid())) gates_.push_back(gate * twin_.grid().dx);
  start_from({}, stepper);
}

double CarriedScalar::memory(const Scalar& scalar, const Plant& plant) {
  const double columns =
      plant.grid.field_size() * std::pow(scalar.cells.refinement, plant.grid.nz() > 1 ? 2 : 1);
  return 1.3 * columns * (5 * scalar.cells.ny + 7 * plant.ny + 16) * sizeof(double);
}

void CarriedScalar::sample(Stepper& stepper) {
  sampler_.sample(stepper, cells_.flow().end());
  gather(cells_.grid(), cells_.flow().end(), profiles_.count(), twin_.flow().end());
}

void CarriedScalar::follow(Stepper& stepper, double dt) {
  sample(stepper);
  sampler_.sample(stepper, cells_.flow().wall());
  gather(cells_.grid(), cells_.flow().wall(), twin_.flow().wall());
  const double mismatch = cells_.advance(dt);
  twin_.advance(dt);
  age_ += last_step_ = dt;
  // A jump of an input leaves a mismatch that no shorter step would mend, so the limit falls only so fast.
  const double wanted = dt * std::sqrt(tolerance_ / (mismatch + 1e-12));
  longest_step_ = std::clamp(wanted, std::max(0.7 * std::min(dt, longest_step_), 0.1 * cells_.grid().dx),
                             std::max(2 * dt, std::max(longest_step_, 0.1 * cells_.grid().dx)));
}

CarriedField CarriedScalar::field() const {
  const FourierGrid seen = grid_.seen();
  const std::vector<double> faces = cells_.at_faces(scalar_.cells.refinement, seen.own_rows().count);
  CarriedField field{cells_.layers().levels()};
  for (auto row = faces.begin(); row != faces.end(); row += seen.nx() + 1) {
    for (int i = 0; i < seen.nx(); ++i) field.values.push_back(1 - row[grid_.reversed() ? seen.nx() - i : i]);
  }
  return field;
}

void CarriedScalar::save(NamedArrays& arrays) const {
  cells_.save(arrays, name());
  twin_.save(arrays, name() + "_twin");
  arrays[name() + "_step"] = {longest_step_, age_};
}

void CarriedScalar::restore(const NamedArrays& arrays, Stepper& stepper) {
  sample(stepper);
  cells_.restore(arrays, name());
  twin_.restore(arrays, name() + "_twin");
  const std::vector<double>& times = stored_array(arrays, name() + "_step", 2);
  longest_step_ = times[0];
  age_ = times[1];
  if (!(longest_step_ > 0)) refuse_state(name() + "_step", "is damaged");
}

void CarriedScalar::start_from(const NamedArrays& arrays, Stepper& stepper) {
  if (cells_.fits(arrays, name())) {
    restore(arrays, stepper);
    cells_.open_accounts();
    twin_.open_accounts();
    return;
  }
  sample(stepper);
  cells_.restart(wall_speed_);
  twin_.restart(wall_speed_);
}

}  // namespace stillfilm
