#include "control/design/steady_problem.hpp"

#include "physics/linear_model.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {

SteadyProblem::SteadyProblem(const Rig& rig, bool free)
    : rig_(rig),
      grid_(rig.plant.grid),
      states_(rig.plant.layout().states()),
      modes_(grid_.spectrum_size()),
      count_(free ? std::ssize(rig.jets) : 0),
      residual_(rig.plant),
      tangent_(rig.plant),
      jets_(grid_, rig.jets, rig.actuators),
      points_(grid_, rig.jets, rig.actuators),
      biases_(rig.actuators.each(rig.jets.size(), &ActuatorGroup::bias)),
      speeds_(count_),
      inverses_(modes_, ComplexMatrix::Zero(states_, states_)),
      responses_(rig.plant.inputs.size(), ComplexMatrix::Zero(modes_, states_)),
      reaches_(rig.actuators.groups.size(), Spectrum(modes_)),
      gram_(Matrix::Zero(count_, count_)),
      y_(grid_, rig.plant.layout().components()),
      at_rest_(y_),
      result_(grid_, states_) {
  const ActuatorSet& actuators = rig.actuators;
  for (long i = 0; i < std::ssize(biases_) && !free; ++i) biases_[i] *= actuators.share(i);
  const auto model = rig.plant.linear();
  const std::vector<JetShape> shapes = shapes_of(grid_, actuators);
  for (const Mode mode : grid_.modes()) {
    const int i = grid_.index(mode);
    ModePencil pencil = model->pencil(grid_.k(mode.n), grid_.l(mode.m));
    // Any mean thickness is steady, so its equation gives way to another.
    if (i == 0) pencil.stiffness(0, 0) = 1;
    inverses_[i] = inverse(pencil.stiffness);
    for (int input = 0; i > 0 && input < std::ssize(responses_); ++input)
      responses_[input].row(i) = -inverses_[i].lazyProduct(pencil.input.col(input)).transpose();
    for (int g = 0; g < actuators.count(); ++g)
      reaches_[g][i] = responses_[actuators.groups[g].input](i, 0) * shapes[g](mode);
  }

  Spectrum spread(modes_), both(modes_);
  for (long j = 0; j < count_; ++j) {
    speeds_[j] = std::sqrt(count_) / grid_.area() * std::abs(actuators.of(j).worth(grid_, rig.plant.film));
    const std::span column(&gram_(0, j), count_);
    column[j] = 1;
    points_.spread(actuators.group_of(j), column, spread);
    for (int g = 0; g < actuators.count(); ++g) {
      for (int i = 0; i < modes_; ++i)
        both[i] = std::conj(reaches_[g][i]) * reaches_[actuators.group_of(j)][i] * spread[i];
      points_.sample(g, both, column);
    }
  }
}

// The border keeps the jets in the wall from adding liquid.
void SteadyProblem::set_price(double price) {
  Matrix bordered = Matrix::Zero(count_ + 1, count_ + 1);
  bordered.topLeftCorner(count_, count_) = gram_;
  bordered.diagonal().head(count_) += price * speeds_.cwiseAbs2();
  for (long j = 0; j < count_; ++j) {
    const ActuatorGroup& group = rig_.actuators.of(j);
    bordered(j, count_) = bordered(count_, j) = group.dry() ? 0 : group.volume(grid_);
  }
  if (!rig_.actuators.adds_liquid()) bordered(count_, count_) = 1;
  normal_.emplace(std::move(bordered));
}

Vector SteadyProblem::improved(const Vector& x) {
  set_film(x, share_);
  return residual_({y_, at_rest_}, result_) ? answer(x, share_) : Vector::Constant(x.size(), NAN);
}

SmoothFunction SteadyProblem::change() {
  return {[this](const Vector& x) -> Vector { return improved(x) - x; },
          [this](const Vector& x) -> VectorFunction {
            set_film(x, share_);
            tangent_.take_at({y_, at_rest_});
            return [this](const Vector& direction) -> Vector {
              set_film(direction, 0);
              tangent_({y_, at_rest_}, result_);
              return answer(direction, 0) - direction;
            };
          }};
}

SteadySurface SteadyProblem::surface_of(const Vector& x) const {
  SteadySurface surface{.amplitudes = std::vector<double>(biases_.size())};
  const auto* modes = reinterpret_cast<const Complex*>(x.data());
  for (long s = 0; s < states_; ++s)
    surface.unknowns.emplace_back(modes + s * modes_, modes + (s + 1) * modes_);
  Vector::Map(surface.amplitudes.data(), count_) = x.tail(count_).cwiseQuotient(speeds_);
  return surface;
}

void SteadyProblem::set_film(const Vector& x, double share) {
  SteadySurface now = surface_of(x);
  for (int s = 0; s < states_; ++s) y_.set(s, now.unknowns[s]);
  for (std::size_t i = 0; i < biases_.size(); ++i) now.amplitudes[i] += share * biases_[i];
  for (int input = 0; input < std::ssize(responses_); ++input)
    y_.set(states_ + input, jets_.spread(now.amplitudes, input));
}

Vector SteadyProblem::answer(const Vector& x, double share) {
  Vector next = x;
  Film film(reinterpret_cast<Complex*>(next.data()), modes_, states_);
  const Spectrum& target = rig_.objective.target;
  ComplexVector error(states_);
  for (int i = 0; i < modes_; ++i) {
    for (int s = 0; s < states_; ++s) error[s] = result_.get(s, {i / grid_.nz(), i % grid_.nz()});
    if (i == 0) error[0] = (count_ > 0 ? share * target[0] : 0) - film(0, 0);
    film.row(i) += inverses_[i].lazyProduct(error).transpose();
  }
  if (count_ > 0) choose_commands(film, next, share);
  if (grid_.has_outlet()) drain(film, share);
  return next;
}

void SteadyProblem::add_response(Film& film, std::span<const double> amplitudes, double sign) {
  for (int input = 0; input < std::ssize(responses_); ++input) {
    if (jets_.drives(input))
      film += ComplexVector::Map(jets_.spread(amplitudes, input).data(), modes_).asDiagonal() *
              (sign * responses_[input]);
  }
}

void SteadyProblem::choose_commands(Film& film, Vector& next, double share) {
  Vector a = Vector::Zero(count_ + 1);
  const auto commands = [&] { return std::span(a.data(), count_); };
  a.head(count_) = next.tail(count_).cwiseQuotient(speeds_);
  add_response(film, commands(), -1);
  Spectrum wanted(modes_);
  for (int g = 0; g < rig_.actuators.count(); ++g) {
    for (int i = 0; i < modes_; ++i)
      wanted[i] = std::conj(reaches_[g][i]) * (share * rig_.objective.target[i] - film(i, 0));
    points_.sample(g, wanted, commands());
  }
  a = normal_.value().solve(a);
  add_response(film, commands(), 1);
  next.tail(count_) = a.head(count_).cwiseProduct(speeds_);
}

// A plate's box would bring its streaks, and any liquid that the jets add, round to the inlet. So a strip of
// wall in the fringe takes out of each mode m whatever makes the film flat just behind it.
void SteadyProblem::drain(Film& film, double share) {
  const double flat_at = 2 * InletStrip(grid_).centre;
  const double sigma =
      std::max(2 * grid_.length() / grid_.nx(), (grid_.length() - grid_.shown().length() + flat_at) / 16);
  const auto strip = [&](int n) {
    return std::polar(std::exp(-0.5 * std::pow(grid_.k(n) * sigma, 2)) / grid_.length(),
                      -grid_.k(n) * (flat_at - 6 * sigma));
  };
  const auto height_behind = [&](int m, const auto& height) {
    Complex sum = height(Mode{0, m});
    for (int n = 1; n <= grid_.max_n(); ++n) {
      const Complex turn = std::polar(1.0, grid_.k(n) * flat_at);
      sum += turn * height(Mode{n, m}) + std::conj(turn * height(Mode{n, -m}));
    }
    return sum;
  };
  const auto add = [&](int m, Complex flow) {
    for (int n = 0; n <= grid_.max_n(); ++n)
      film.row(grid_.index({n, m})) += flow * strip(n) * responses_[0].row(grid_.index({n, m}));
  };
  const auto of_film = [&](Mode mode) { return film(grid_.index(mode), 0); };
  const auto of_strip = [&](Mode mode) { return strip(mode.n) * responses_[0](grid_.index(mode), 0); };

  add(0, -share * jets_.spread(biases_)[0] * grid_.length());
  film.row(0) -= height_behind(0, of_film).real() * inverses_[0].col(0).transpose();
  for (int m = 1; m <= grid_.max_m(); ++m) {
    // A streak that dies within that short way needs no drain.
    const double answer = height_behind(m, of_strip).real();
    const Complex flow = -height_behind(m, of_film) * answer / (answer * answer + 1e-8);
    add(m, flow);
    add(-m, std::conj(flow));
  }
}

}  // namespace stillfilm
