// The weighted-residual model, with the pressure s = 2 cotθ h − ∇²h/Ca:
//
//     h_t + q_x + r_z = f,   r = −h³ s_z / 3
//     q_t = q f/(2h) + 9 q² h_x/(7h²) − 17 q q_x/(7h) + 5/(6 Re) (2h − h s_x − 3q/h²)
#include "physics/film_constants.hpp"
#include "physics/model.hpp"
#include "physics/pseudospectral.hpp"

namespace stillfilm {
namespace {

struct WeightedResidualPhysics {
  enum Component { height, flux, blowing };

  static Lines inputs() { return {.sloped = 3, .paired = 1}; }
  static Lines outputs() { return {.paired = 1}; }

  void input_spectra(const StepModes& y, Strided<Pack> out) const {
    const Pack s = film.stiffness(y.d.k, y.d.l) * y[height];
    out[0] = y[height];
    out[1] = y[flux];
    out[2] = y[blowing];
    out[3] = y.d.x(s);
    out[4] = y.d.z(s);
  }

  void at_points(RowPoints<const Pack> in, RowPoints<Pack> out) const {
    const auto [wave, h_x] = in[0];
    const auto [surplus, q_x] = in[1];
    const auto [s_x, s_z] = in[3];
    const Pack f = in[2].first;
    const Pack h = 1 + wave;
    const Pack q = 2.0 / 3 + surplus;
    const Pack over_h = 1 / h;
    const Pack u = q * over_h;
    const Pack inertia = u * (0.5 * f + 9.0 / 7 * u * h_x - 17.0 / 7 * q_x);
    const Pack forces = 2 * h - h * s_x - 3 * u * over_h;
    out.set(0, -1.0 / 3 * h * h * h * s_z, inertia + 5 / (6 * film.reynolds) * forces);
  }

  static void residual(const StepModes& y, Strided<const Pack> terms, Strided<Pack> out) {
    out[height] = y.rate(height) + y.d.x(y[flux]) + y.d.z(terms[0]) - y[blowing];
    out[flux] = y.rate(flux) - terms[1];
  }

  FilmConstants film;
};

class WeightedResidualEquations final : public Pseudospectral<WeightedResidualPhysics> {
 public:
  using Pseudospectral::Pseudospectral;

  void set_film(const Spectrum& h, const Spectrum& q, ModeArray& y) const override {
    y.set(WeightedResidualPhysics::height, h);
    y.set(WeightedResidualPhysics::flux, q);
  }

  void flux(const ModeArray& y, Spectrum& q) override { y.get(WeightedResidualPhysics::flux, q); }

  int flux_components() const override { return 2; }
};

std::unique_ptr<Equations> weighted_residual_equations(const Film& film, const FourierGrid& grid, int /*ny*/,
                                                       int workers) {
  return std::make_unique<WeightedResidualEquations>(WeightedResidualPhysics{FilmConstants(film)}, grid,
                                                     workers);
}

}  // namespace

std::unique_ptr<LinearModel> linear_weighted_residual(const Film& film, int ny);

extern const ModelKind weighted_residual_model = {"weighted-residual", linear_weighted_residual,
                                                  weighted_residual_equations};

}  // namespace stillfilm
