#include <string>

#include "physics/model.hpp"
#include "physics/navier_stokes/physics.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

class NavierStokesEquations final : public Pseudospectral<navier_stokes::Physics> {
 public:
  using Pseudospectral::Pseudospectral;

  double scale(int component) const override {
    if (component == 0) return 1;
    const DepthBasis& basis = physics().basis();
    const int j = (component - 1) % basis.size();
    double mean_square = 0;
    for (int point = 0; point < basis.points(); ++point) {
      mean_square += basis.weighted(point, j).value * basis(point, j).value;
    }
    return std::sqrt(mean_square);
  }

  // ∫ψ'² over alpha Re ∫ψ², times 4 because the ψ_j overlap, so their stiffest mix has less inertia.
  std::optional<double> viscous_ratio(int component, double alpha) const override {
    const int j = (component - 1) % physics().basis().size();
    return 4 / ((2 * j + 1) * alpha * physics().reynolds() * std::pow(scale(component), 2));
  }

  void set_film(const Spectrum& h, const Spectrum& q, ModeArray& y) const override {
    y.set(0, h);
    for (int j = 0; j < physics().basis().size(); ++j) {
      Spectrum hu = q;
      for (Complex& c : hu) c *= 1.5 * DepthBasis::nusselt(j);
      y.set(physics().u(j), hu);
      y.set(physics().w(j), Spectrum(q.size()));
    }
  }

  void flux(const ModeArray& y, Spectrum& q) override {
    const int nz = grid().nz();
    for (int n = 0; n <= grid().max_n(); ++n) {
      const Complex* first = y.modes(n, physics().u(0));
      const Complex* second = y.modes(n, physics().u(1));
      for (int m = 0; m < nz; ++m) {
        q[n * nz + m] = DepthBasis::flux(0) * first[m] + DepthBasis::flux(1) * second[m];
      }
    }
  }

  int flux_components() const override { return 3; }
};

std::unique_ptr<Equations> navier_stokes_equations(const Film& film, const FourierGrid& grid, int ny,
                                                   int workers) {
  if (ny < 2 || ny > navier_stokes::max_polynomials) {
    throw InputError("grid.ny = " + std::to_string(ny) + ": must be from 2 to " +
                     std::to_string(navier_stokes::max_polynomials));
  }
  return std::make_unique<NavierStokesEquations>(navier_stokes::Physics(film, ny), grid, workers);
}

}  // namespace

std::unique_ptr<LinearModel> linear_navier_stokes(const Film& film, int ny);

extern const ModelKind navier_stokes_model = {"navier-stokes", linear_navier_stokes, navier_stokes_equations};

}  // namespace stillfilm
