// The Benney equation, with the pressure s = 2 cotθ h − ∇²h/Ca:
//
//     h_t + q_x + r_z = f,   q = h³ (2 − s_x)/3 + Re (8 h⁶ h_x/15 − 2 h⁴ f/3),   r = −h³ s_z / 3
#include "physics/film_constants.hpp"
#include "physics/model.hpp"
#include "physics/pseudospectral.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

struct BenneyPhysics {
  enum Component { height, blowing };

  static Lines inputs() { return {.sloped = 2, .paired = 1}; }
  static Lines outputs() { return {.paired = 1}; }

  /// q − 2/3
  template <class Number>
  Number surplus_flux(Number h, Number h_x, Number s_x, Number f) const {
    const Number h3 = h * h * h;
    return h3 * ((2 - s_x) * (1.0 / 3) + film.reynolds * (8.0 / 15 * h3 * h_x - 2.0 / 3 * h * f)) - 2.0 / 3;
  }

  void input_spectra(const StepModes& y, Strided<Pack> out) const {
    const Pack s = film.stiffness(y.d.k, y.d.l) * y[height];
    out[0] = y[height];
    out[1] = y[blowing];
    out[2] = y.d.x(s);
    out[3] = y.d.z(s);
  }

  void at_points(RowPoints<const Pack> in, RowPoints<Pack> out) const {
    const auto [wave, h_x] = in[0];
    const auto [s_x, s_z] = in[2];
    const Pack h = 1 + wave;
    out.set(0, surplus_flux(h, h_x, s_x, in[1].first), -1.0 / 3 * h * h * h * s_z);
  }

  static void residual(const StepModes& y, Strided<const Pack> fluxes, Strided<Pack> out) {
    out[height] = y.rate(height) + y.d.x(fluxes[0]) + y.d.z(fluxes[1]) - y[blowing];
  }

  FilmConstants film;
};

class BenneyEquations final : public Pseudospectral<BenneyPhysics> {
 public:
  BenneyEquations(const Film& film, const FourierGrid& grid, int workers)
      : Pseudospectral({FilmConstants(film)}, grid, workers),
        transform_(grid),
        wave_(grid.field_size()),
        h_x_(wave_),
        s_x_(wave_),
        f_(wave_) {}

  void set_film(const Spectrum& h, const Spectrum& /*q*/, ModeArray& y) const override {
    y.set(BenneyPhysics::height, h);
  }

  // `q` serves as the scratch spectrum until the last line.
  void flux(const ModeArray& y, Spectrum& q) override {
    const auto scale_modes = [&](const auto& factor) {
      for (int n = 0; n <= grid().max_n(); ++n) {
        for (int m = -grid().max_m(); m <= grid().max_m(); ++m) {
          q[grid().index({n, m})] *= factor(grid().k(n), grid().l(m));
        }
      }
    };
    y.get(BenneyPhysics::blowing, q);
    transform_.to_field(q, f_);
    y.get(BenneyPhysics::height, q);
    transform_.to_field(q, wave_);
    scale_modes([](double k, double /*l*/) { return imaginary_unit * k; });
    transform_.to_field(q, h_x_);
    scale_modes([&](double k, double l) { return physics().film.stiffness(k, l); });
    transform_.to_field(q, s_x_);
    for (int i = 0; i < f_.size(); ++i) f_[i] = physics().surplus_flux(1 + wave_[i], h_x_[i], s_x_[i], f_[i]);
    transform_.to_spectrum(f_, q);
  }

  int flux_components() const override { return 1; }

 private:
  Transform transform_;
  Field wave_, h_x_, s_x_, f_;
};

std::unique_ptr<Equations> benney_equations(const Film& film, const FourierGrid& grid, int /*ny*/,
                                            int workers) {
  return std::make_unique<BenneyEquations>(film, grid, workers);
}

}  // namespace

std::unique_ptr<LinearModel> linear_benney(const Film& film, int ny);

extern const ModelKind benney_model = {"benney", linear_benney, benney_equations, "The Benney equation"};

}  // namespace stillfilm
