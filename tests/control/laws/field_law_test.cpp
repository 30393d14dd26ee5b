#include "control/laws/field_law.hpp"

#include <gtest/gtest.h>

#include "case/build.hpp"
#include "control/dense_film.hpp"
#include "core/random.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

/// A random state of the linearised simulation model.
class RandomFilm final : public Observation {
 public:
  explicit RandomFilm(const Case& c)
      : grid(grid_of(c)),
        dense(c, c.simulation.model),
        outputs_(output_count, Spectrum(grid.spectrum_size())) {
    Random random(5);
    for (int s = 0; s < dense.states; ++s) {
      Field field(grid.field_size());
      for (double& value : field) value = random.normal();
      states_.push_back(Transform(grid).to_spectrum(field));
    }
    for (std::size_t j = 0; j < dense.modes.size(); ++j) {
      if (dense.modes[j].n < 0) continue;
      const int at = grid.index(dense.modes[j]);
      for (int s = 0; s < dense.states; ++s) {
        for (int i = 0; i < output_count; ++i) outputs_[i][at] += dense.systems[j].c(i, s) * states_[s][at];
      }
    }
  }

  const Spectrum& state(int component) override { return states_[component]; }
  const Spectrum& output(Observable which) override { return outputs_[std::size_t(which)]; }

  /// The amplitudes of the law's chain, which must be those of its rows.
  std::vector<double> response(const DesignedLaw& designed) {
    const FieldLaw& law = designed.linear.value();
    Chain chain(designed.chain);
    const std::span<const double> answer = chain.respond(0, *this, {});
    std::vector<double> amplitudes(answer.begin(), answer.end());
    for (int i = 0; i < law.gain.lattice().count(); ++i) {
      Complex sum = 0;
      for (std::size_t j = 0; j < dense.modes.size(); ++j) {
        const ComplexRow row = law.row(i, dense.modes[j], dense.systems[j]);
        for (int s = 0; s < dense.states; ++s) sum += row[s] * grid.coefficient(states_[s], dense.modes[j]);
      }
      EXPECT_LT(std::abs(sum - amplitudes[i]), 1e-10);
    }
    return amplitudes;
  }

  /// ∫∫ gain field dx dz on the grid's points.
  double integral(const Gain& gain, int actuator, int component, const Spectrum& spectrum) const {
    Transform transform(grid);
    const Field weights = transform.to_field(gain.spectrum(actuator, component));
    const Field field = transform.to_field(spectrum);
    double sum = 0;
    for (std::size_t i = 0; i < field.size(); ++i) sum += weights[i] * field[i];
    return sum * grid.area() / grid.field_size();
  }

  FourierGrid grid;
  DenseFilm dense;

 private:
  std::vector<Spectrum> states_;
  std::vector<Spectrum> outputs_;
};

DesignedLaw law_with_gain(const Case& c, const Design& design) {
  LawRequest request = request_of(c);
  request.saved_gain = design;
  return design_law(request);
}

/// A sheared lattice, a cell of three points, and no symmetry.
std::vector<Case> law_test_cases() {
  const Case lattice =
      parse_case("", {"grid.nx=10", "grid.nz=9", "grid.ny=3", "actuators.grid=[3,4]", "actuators.stagger=x"});
  std::vector<Case> cases(3, lattice);
  cases[1].actuators.layout.grid = {4, 3};
  cases[2].actuators.layout = {.grid = {2, 3}, .pattern = Pattern::random};
  return cases;
}

TEST(FieldLaw, AssumesTheFluxFromTheHeight) {
  for (Case c : law_test_cases()) {
    c.control.flux = 1.7;
    const Design design = request_of(c).lqr_gain({});
    RandomFilm film(c);
    const std::vector<double> amplitudes = film.response(law_with_gain(c, design));
    for (int i = 0; i < design.gain.lattice().count(); ++i) {
      const Spectrum& h = film.height();
      EXPECT_NEAR(amplitudes[i],
                  film.integral(design.gain, i, 0, h) + 1.7 * film.integral(design.gain, i, 1, h), 1e-10);
    }
  }
}

TEST(FieldLaw, MeasuredFluxIncludesWhatTheAmplitudesThemselvesBlow) {
  for (Case c : law_test_cases()) {
    c.control.flux.reset();
    const Design design = request_of(c).lqr_gain({});
    for (const Model model :
         {Model::navier_stokes, Model::weighted_residual, Model::benney, Model::second_order}) {
      c.simulation.model = model;
      RandomFilm film(c);
      const std::vector<double> amplitudes = film.response(law_with_gain(c, design));
      Spectrum q = film.flux();
      for (std::size_t j = 0; j < film.dense.modes.size(); ++j) {
        if (film.dense.modes[j].n < 0) continue;
        for (std::size_t i = 0; i < amplitudes.size(); ++i) {
          q[film.grid.index(film.dense.modes[j])] +=
              film.dense.systems[j].d[1] * film.dense.wall(j, i) * amplitudes[i];
        }
      }
      for (int i = 0; i < design.gain.lattice().count(); ++i) {
        EXPECT_NEAR(amplitudes[i],
                    film.integral(design.gain, i, 0, film.height()) + film.integral(design.gain, i, 1, q),
                    1e-9);
      }
    }
  }
}

TEST(FieldLaw, NavierStokesDesignReadsTheFullStateAtAnyDepthResolution) {
  Case c = law_test_cases()[0];
  c.control.model = Model::navier_stokes;
  const Design design = request_of(c).lqr_gain({});
  for (const int ny : {2, 3, 5}) {
    c.grid.ny = ny;
    RandomFilm film(c);
    double expected = film.integral(design.gain, 7, 0, film.height());
    for (int j = 1; j <= std::min(ny, 3); ++j) {
      expected += film.integral(design.gain, 7, j, film.state(j)) +
                  film.integral(design.gain, 7, 3 + j, film.state(ny + j));
    }
    EXPECT_NEAR(film.response(law_with_gain(c, design))[7], expected, 1e-10);
  }
  c.simulation.model = Model::weighted_residual;
  EXPECT_THROW(law_with_gain(c, design), InputError);
}

TEST(FieldLaw, ProportionalLawReadsTheHeightUpstream) {
  for (Case c : law_test_cases()) {
    c.control.law = Law::proportional;
    c.control.gain = 2.5;
    c.control.offset = 1.3;
    RandomFilm film(c);
    const std::vector<Point> positions = actuator_positions(c);
    const std::vector<double> amplitudes = film.response(design_law(request_of(c)));
    for (std::size_t i = 0; i < positions.size(); ++i) {
      Complex h = 0;
      for (const Mode mode : film.dense.modes) {
        const double phase =
            film.grid.k(mode.n) * (positions[i].x - 1.3) + film.grid.l(mode.m) * positions[i].z;
        h += film.grid.coefficient(film.height(), mode) * std::polar(1.0, phase);
      }
      EXPECT_NEAR(amplitudes[i], -2.5 * h.real(), 1e-12);
    }
  }
}

}  // namespace
}  // namespace stillfilm
