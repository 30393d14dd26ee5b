// The stepper under several inputs, and the derivative of the residual.
#include <gtest/gtest.h>

#include "core/random.hpp"
#include "physics/surface_inputs.hpp"
#include "solvers/stepping/stepper.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

constexpr std::array all_models = {Model::navier_stokes, Model::weighted_residual, Model::benney,
                                   Model::second_order};

/// size exp(−iωt) in one mode of one input, by its Taylor series.
class TravellingLoad final : public Forcing {
 public:
  TravellingLoad(std::string_view input, Mode mode, double size, double frequency)
      : input_(input), mode_(mode), size_(size), frequency_(frequency) {}

  std::string_view input() const override { return input_; }
  void begin(double time, double dt) override {
    for (int k = 0; k < cubic_terms; ++k)
      terms_[k] = std::polar(size_, -frequency_ * time) * std::pow(Complex(0, -frequency_ * dt), k);
  }
  void add_input(int column, Column f) const override {
    for (int k = 0; k < cubic_terms && column == mode_.n / lanes; ++k)
      f[k][mode_.m].set(mode_.n % lanes, terms_[k]);
  }

 private:
  std::string_view input_;
  Mode mode_;
  std::array<Complex, cubic_terms> terms_;
  double size_, frequency_;
};

void take_steps(Stepper& stepper, double from, double to, double longest) {
  for (double time = from; time < to;) {
    const double dt = std::min({stepper.control().wanted(), longest, to - time});
    stepper.begin(time, dt);
    if (!stepper.solve().converged) {
      ASSERT_TRUE(stepper.control().shorten(dt));
    } else if (stepper.accept()) {
      time += dt;
    }
  }
}

// The film is unstable, but the loads are so small that round-off does not grow into sight.
TEST(SeveralInputs, DriveTheFilmAsAnIndependentSolverSays) {
  const Plant plant{Model::navier_stokes, {}, {{}, 8, 4}, 10, {}, surface_inputs()};
  const Mode mode{3, 1};
  const int index = plant.grid.index(mode);
  const double size = 1e-6, end = 260;
  TravellingLoad pressure("pressure", mode, size, 0.5), shear("shear", mode, size, 0.5);
  for (const bool with_shear : {false, true}) {
    Stepper stepper(plant,
                    with_shear ? std::vector<Forcing*>{&pressure, &shear} : std::vector<Forcing*>{&pressure},
                    {.accuracy = 0.1, .tolerance = 1});
    take_steps(stepper, 0, end, 0.1);
    const Complex expected = surface_responses[1][1] + (with_shear ? surface_responses[2][1] : 0);
    EXPECT_LT(std::abs(stepper.observe().height()[index] / std::polar(size, -0.5 * end) - expected), 2e-6);
  }
}

// The figures are from a separate nonlinear solver in NumPy.
TEST(SeveralInputs, ASlotOfAirLeavesItsSteadyDent) {
  const FourierGrid grid({24, 24}, 96, 1);
  const double sigma = 4 / std::sqrt(8 * std::numbers::ln2);
  Field pressure;
  for (const Point at : grid.points())
    pressure.push_back(5 * std::exp(-0.5 * std::pow((at.x - 12) / sigma, 2)));
  for (const auto& [shear, low, high, under] :
       {std::array{0.0, 0.86508, 1.19326, 0.92288}, {0.1, 0.81032, 1.27628, 0.89468}}) {
    const Input air = {"air",
                       {{Load::pressure}, {Load::shear_x, -shear * sigma * std::sqrt(std::numbers::e), 1}}};
    Stepper stepper({Model::navier_stokes, {0.5, 0.05, pi / 4}, grid, 8, {}, {blowing_input(), air}}, {},
                    {.accuracy = 0.01, .tolerance = 1});
    stepper.hold(Transform(grid).to_spectrum(pressure), 1);
    take_steps(stepper, 0, 250, 1);
    const Field h = Transform(grid).to_field(stepper.observe().height());
    EXPECT_NEAR(1 + std::ranges::min(h), low, 2e-5);
    EXPECT_NEAR(1 + std::ranges::max(h), high, 2e-5);
    EXPECT_NEAR(1 + h[48], under, 2e-5);
  }
}

TEST(SeveralInputs, ResumeBitForBit) {
  const Plant plant{Model::navier_stokes, {}, {{}, 8, 6}, 3, {}, surface_inputs()};
  TravellingLoad air("air", {1, 1}, 0.2, 0.5);
  Spectrum f(plant.grid.spectrum_size());
  f[plant.grid.index({2, 0})] = 0.01;
  Stepper whole(plant, {&air}, {1e-3, 1}), resumed(plant, {&air}, {1e-3, 1});
  whole.hold(f, 0);
  whole.hold(f, 2);
  take_steps(whole, 0, 1, 1);
  NamedArrays state;
  whole.save(state);
  resumed.restore(state);

  for (Stepper* stepper : {&whole, &resumed}) take_steps(*stepper, 1, 2, 1);
  EXPECT_EQ(whole.observe().height(), resumed.observe().height());
}

TEST(SeveralInputs, AreEachSteeredToTheirEnd) {
  const Plant plant{Model::navier_stokes, {}, {{}, 8, 1}, 4, {}, surface_inputs()};
  Spectrum f(plant.grid.spectrum_size());
  f[1] = 1e-8;
  const auto steered = [&](const std::vector<int>& inputs, bool solves_again) {
    Stepper stepper(plant, {}, {1, 1});
    stepper.begin(0, 0.02);
    stepper.solve();
    for (const int input : inputs) stepper.steer(f, input);
    if (solves_again) stepper.solve();
    return stepper.trial().height()[1];
  };
  const Complex both = steered({0, 2}, true);
  EXPECT_LT(std::abs(steered({0, 2}, false) / both - 1.0), 1e-6);
  EXPECT_LT(std::abs((steered({0}, true) + steered({2}, true)) / both - 1.0), 1e-6);
  EXPECT_GT(std::abs(steered({2}, true) / both), 1e-5);
}

ModeArray random_film(const Plant& plant, Random& random) {
  ModeArray y(plant.grid, plant.layout().components());
  for (int i = 0; i < y.components(); ++i) {
    Field field(plant.grid.field_size());
    for (double& value : field) value = 0.1 * random.normal();
    y.set(i, Transform(plant.grid).to_spectrum(field));
  }
  return y;
}

ModeArray moved_film(const ModeArray& y, double arm, const ModeArray& change) {
  ModeArray sum = y;
  for (int i = 0; i < y.components(); ++i) {
    Spectrum field = y.get(i);
    std::ranges::transform(field, change.get(i), field.begin(),
                           [&](Complex a, Complex b) { return a + arm * b; });
    sum.set(i, field);
  }
  return sum;
}

TEST(Tangent, IsTheLimitOfCentralDifferences) {
  Random random(7);
  for (const Model model : all_models) {
    for (const int nz : {1, 7}) {
      const Plant plant{model, {}, {{}, 10, nz}, 4, {}, surface_inputs()};
      const ModeArray y = random_film(plant, random), y_t = random_film(plant, random),
                      dy = random_film(plant, random), dy_t = random_film(plant, random);
      ModeArray exact(plant.grid, plant.layout().states()), ahead = exact, behind = exact;
      Tangent tangent(plant);
      tangent.take_at({y, y_t});
      tangent({dy, dy_t}, exact);
      constexpr double arm = 1e-5;
      Residual residual(plant);
      residual({moved_film(y, arm, dy), moved_film(y_t, arm, dy_t)}, ahead);
      residual({moved_film(y, -arm, dy), moved_film(y_t, -arm, dy_t)}, behind);
      const ModeArray miss = moved_film(moved_film(exact, -0.5 / arm, ahead), 0.5 / arm, behind);
      for (int i = 0; i < exact.components(); ++i) {
        EXPECT_LE(plant.grid.mean_product(miss.get(i), miss.get(i)),
                  1e-16 * plant.grid.mean_product(exact.get(i), exact.get(i)))
            << name(model) << i;
      }
    }
  }
}

}  // namespace
}  // namespace stillfilm
