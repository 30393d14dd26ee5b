#include "control/design/real_system.hpp"

#include <fmt/format.h>

#include "physics/forcing/jets.hpp"
#include "physics/linear_model.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr long most_dense_states = 16'384;  // A and Q then take 2 GB each.

class RealSystemBuilder {
 public:
  explicit RealSystemBuilder(const Rig& rig)
      : grid_(rig.plant.grid),
        model_(rig.plant.linear()),
        actuators_(rig.jets),
        points_(grid_.points()),
        sensors_(rig.sensors.positions.empty() ? points_ : rig.sensors.positions),
        shape_(grid_, rig.jet_size),
        functions_((2L * grid_.max_n() + 1) * (2 * grid_.max_m() + 1)) {}

  RealSystem build(const Objective& objective) {
    const long states = functions_ * model_->states();
    if (states > most_dense_states) {
      throw InputError(
          fmt::format("grid.nx = {} and grid.nz = {} give {} states: dense matrices may have at "
                      "most {}, so use a coarser grid",
                      grid_.nx(), grid_.nz(), states, most_dense_states));
    }
    system_ = {.a = Matrix::Zero(states, states),
               .b = Matrix(states, actuators_.size()),
               .c = Matrix::Zero(sensors_.size(), states),
               .d = Matrix::Zero(sensors_.size(), actuators_.size()),
               .q = Matrix::Zero(states, states),
               .r = (1 - objective.weight) * Matrix::Identity(actuators_.size(), actuators_.size()),
               .basis = Matrix(grid_.field_size(), functions_)};
    for (int s = 0; s < model_->states(); ++s)
      system_.q.diagonal()
          .segment(s * functions_, functions_)
          .setConstant(objective.state_weight(model_->layout(), s));

    add({0, 0});
    for (const Mode mode : grid_.modes()) {
      if (mode > Mode{0, 0}) add(mode);
    }
    return std::move(system_);
  }

 private:
  Complex wave(Mode mode, Point at) const { return std::polar(1.0, grid_.phase(mode, at)); }

  /// The mode's Fourier coefficient is (x_cos − i x_sin) / norm. The mean has no sine.
  void add(Mode mode) {
    const int parts = mode == Mode{0, 0} ? 1 : 2;
    const double norm = std::sqrt(parts * grid_.area());
    const long first = system_.modes.size();
    system_.modes.insert(system_.modes.end(), parts, mode);
    const ModeSystem linear = model_->mode(grid_.k(mode.n), grid_.l(mode.m));
    const auto unit = [](int part) { return part == 0 ? Complex(1) : imaginary_unit; };

    for (int part = 0; part < parts; ++part) {
      for (int point = 0; point < grid_.field_size(); ++point) {
        system_.basis(point, first + part) = parts / norm * (wave(mode, points_[point]) / unit(part)).real();
      }
      for (long i = 0; i < std::ssize(sensors_); ++i)
        system_.c(i, first + part) = parts / norm * (wave(mode, sensors_[i]) / unit(part)).real();
      for (int state = 0; state < model_->states(); ++state) {
        const long row = state * functions_ + first + part;
        for (int from = 0; from < model_->states(); ++from) {
          for (int from_part = 0; from_part < parts; ++from_part) {
            system_.a(row, from * functions_ + first + from_part) =
                (unit(part) * linear.a(state, from) / unit(from_part)).real();
          }
        }
        for (std::size_t i = 0; i < actuators_.size(); ++i) {
          system_.b(row, i) =
              norm * shape_(mode) * (unit(part) * linear.b(state) / wave(mode, actuators_[i])).real();
        }
      }
    }
  }

  FourierGrid grid_;
  std::unique_ptr<LinearModel> model_;
  std::vector<Point> actuators_, points_, sensors_;
  JetShape shape_;
  long functions_;
  RealSystem system_;
};

}  // namespace

RealSystem real_system(const Rig& rig) {
  RealSystem system = RealSystemBuilder(rig).build(rig.objective);
  if (rig.pumps.lag == 0) return system;
  const long film = system.b.rows(), jets = system.b.cols();
  const Matrix pumps = Matrix::Identity(jets, jets) / rig.pumps.lag;
  system.a.conservativeResizeLike(Matrix::Zero(film + jets, film + jets));
  system.a.rightCols(jets) << system.b, -pumps;
  system.b.setZero(film + jets, jets).bottomRows(jets) = pumps;
  system.c.conservativeResizeLike(Matrix::Zero(system.c.rows(), film + jets));
  system.q.conservativeResizeLike(Matrix::Zero(film + jets, film + jets));
  return system;
}

}  // namespace stillfilm
