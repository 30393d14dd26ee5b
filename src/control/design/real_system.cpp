#include "control/design/real_system.hpp"

#include <fmt/format.h>

#include "control/estimators/modal_states.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/linear_model.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr long most_dense_states = 16'384;  // A and Q then take 2 GB each.

class RealSystemBuilder {
 public:
  explicit RealSystemBuilder(const Rig& rig)
      : rig_(rig),
        grid_(rig.plant.grid),
        model_(rig.plant.linear()),
        actuators_(rig.jets),
        points_(grid_.seen().points()),
        sensors_(rig.sensors.positions.empty() ? points_ : rig.sensors.positions),
        shapes_(shapes_of(grid_, rig.actuators)),
        functions_((2L * grid_.max_n() + 1) * grid_.waves_across(grid_.max_m())) {}

  RealSystem build(const Objective& objective) {
    const long states = functions_ * model_->states();
    if (states > most_dense_states) {
      throw InputError(
          fmt::format("grid.nx = {} and grid.nz = {} give {} states: dense matrices may have at "
                      "most {}, so use a coarser grid",
                      grid_.nx(), grid_.seen().nz(), states, most_dense_states));
    }
    system_ = {.a = Matrix::Zero(states, states),
               .b = Matrix(states, actuators_.size()),
               .c = Matrix::Zero(sensors_.size(), states),
               .d = Matrix::Zero(sensors_.size(), actuators_.size()),
               .q = Matrix::Zero(states, states),
               .r = effort_weights(rig_),
               .basis = Matrix(points_.size(), functions_)};
    for (int s = 0; s < model_->states(); ++s)
      system_.q.diagonal()
          .segment(s * functions_, functions_)
          .setConstant(objective.state_weight(model_->layout(), s));

    add({0, 0});
    for (const Mode mode : grid_.modes()) {
      if (mode > Mode{0, 0} && grid_.twins(mode.m) > 0) add(mode);
    }
    return std::move(system_);
  }

 private:
  Complex wave(Mode mode, Point at) const { return grid_.wave(mode, at); }

  /// The mode's Fourier coefficient is (x_cos − i x_sin) / norm. The mean has no sine.
  void add(Mode mode) {
    const int copies = copies_of(grid_, mode), parts = ModalState::has_real_height(grid_, mode) ? 1 : 2;
    const double norm = std::sqrt(copies * grid_.area());
    const long first = system_.modes.size();
    system_.modes.insert(system_.modes.end(), parts, mode);

    const FilmMode linear = film_mode(model_->pencil(grid_.k(mode.n), grid_.l(mode.m)));
    const auto unit = [&](int part, int state = 0) {
      const Complex turn = grid_.mirrored() && model_->parity(state) < 0 ? imaginary_unit : 1;
      return part == 0 ? turn : imaginary_unit * turn;
    };
    const Complex reading = reading_of(rig_.sensors.slope, grid_.k(mode.n));
    for (int part = 0; part < parts; ++part) {
      for (long i = 0; i < std::ssize(points_); ++i)
        system_.basis(i, first + part) = copies / norm * (wave(mode, points_[i]) / unit(part)).real();
      for (long i = 0; i < std::ssize(sensors_); ++i)
        system_.c(i, first + part) = copies / norm * (reading * wave(mode, sensors_[i]) / unit(part)).real();
      for (int state = 0; state < model_->states(); ++state) {
        const long row = state * functions_ + first + part;
        for (int from = 0; from < model_->states(); ++from) {
          for (int from_part = 0; from_part < parts; ++from_part) {
            system_.a(row, from * functions_ + first + from_part) =
                (unit(part, state) * linear.system.a(state, from) / unit(from_part, from)).real();
          }
        }
        for (long i = 0; i < std::ssize(actuators_); ++i) {
          const Complex driven =
              linear.b(state, rig_.actuators.of(i).input) * std::conj(wave(mode, actuators_[i]));
          system_.b(row, i) =
              norm * shapes_[rig_.actuators.group_of(i)](mode) * (unit(part, state) * driven).real();
        }
      }
    }
  }

  const Rig& rig_;
  FourierGrid grid_;
  std::unique_ptr<LinearModel> model_;
  std::vector<Point> actuators_, points_, sensors_;
  std::vector<JetShape> shapes_;
  long functions_;
  RealSystem system_;
};

}  // namespace

Matrix effort_weights(const Rig& rig) {
  const std::vector<double> prices = rig.prices();
  return ((1 - rig.objective.weight) * Vector::Map(prices.data(), std::ssize(prices)).cwiseAbs2())
      .asDiagonal();
}

RealSystem real_system(const Rig& rig) {
  RealSystem system = RealSystemBuilder(rig).build(rig.objective);
  const std::vector<double> lags = rig.actuators.each(rig.jets.size(), &ActuatorGroup::lag);
  long state = system.b.rows();
  const long states = state + std::ssize(lags) - std::ranges::count(lags, 0);
  for (Matrix* square : {&system.a, &system.q}) square->conservativeResizeLike(Matrix::Zero(states, states));
  system.b.conservativeResizeLike(Matrix::Zero(states, system.b.cols()));
  system.c.conservativeResizeLike(Matrix::Zero(system.c.rows(), states));
  for (long jet = 0; jet < system.b.cols(); ++jet) {
    if (lags[jet] == 0) continue;
    system.a.col(state).swap(system.b.col(jet));
    system.a(state, state) = -1 / lags[jet];
    system.b(state++, jet) = 1 / lags[jet];
  }
  return system;
}

}  // namespace stillfilm
