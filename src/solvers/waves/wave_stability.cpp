#include "solvers/waves/wave_stability.hpp"

#include <algorithm>
#include <cmath>

#include "physics/film_constants.hpp"
#include "solvers/waves/eigenvalue_newton.hpp"
#include "solvers/waves/wave_arnoldi.hpp"

namespace stillfilm {
namespace {

constexpr int most_candidates = 8, most_dense_entries = 700;
constexpr double least_doubt = 0.006;
/// A coarse pencil may miss a growth rate by some hundredths, so any above this must be confirmed by a finer
/// one.
constexpr double surely_damped = -0.15;

/// The pencil on the entries of a disturbance with n ≤ last_n and the first `polynomials`.
struct CoarsePencil {
  CoarsePencil(TravellingWave wave, double l, int last_n, int polynomials, WaveRows& rows) {
    // The wave's modes beyond 2 last_n hardly couple these entries, and would only make each product slower.
    const FourierGrid grid = wave.plant.grid.with_points(std::min(wave.plant.grid.nx(), 4 * last_n + 2), 1);
    wave.unknowns = wave.unknowns_on(grid);
    wave.plant.grid = grid;
    WaveDisturbances whole(wave, l, rows);
    const StateLayout layout = wave.plant.layout();
    for (int column = 0; column <= 2 * last_n; ++column) {
      for (const auto& field : layout.fields) {
        if (layout.find(field.name) >= whole.states()) continue;
        for (int j = 0; j < std::min(field.components, polynomials); ++j)
          entries.push_back(column * whole.states() + layout.find(field.name) + j);
      }
    }
    stiff.resize(size(), size());
    mass.resize(size(), size());
    for (long j = 0; j < size(); ++j) {
      // Both matrices are real, so one complex product gives a column of each.
      const ComplexVector unit = ComplexVector::Unit(1L * whole.states() * whole.columns(), entries[j]);
      const ComplexVector column = whole.apply(unit, imaginary_unit * unit)(entries);
      stiff.col(j) = column.real();
      mass.col(j) = column.imag();
    }
  }

  long size() const { return std::ssize(entries); }

  std::vector<int> entries;
  Matrix stiff, mass;
};

/// The eigenvalue of the whole problem that a coarse one stands for.
std::optional<Complex> refined(WaveDisturbances& whole, const CoarsePencil& coarse, Complex lambda,
                               const Monitor& monitor) {
  const long size = coarse.size(), states = whole.states(), all = states * whole.columns();
  // The border makes the singular T(λ) regular, and its inverse then holds the eigenvector.
  ComplexMatrix bordered = ComplexMatrix::Zero(size + 1, size + 1);
  bordered.topLeftCorner(size, size) = lambda * coarse.mass + coarse.stiff;
  ComplexVector shape =
      ComplexVector::NullaryExpr(size, [](Eigen::Index i) { return std::polar(1.0, 1.0 * i * i); });
  shape = solve(bordered.topLeftCorner(size, size) + 1e-9 * coarse.mass, shape).normalized();
  bordered.col(size).head(size) = coarse.mass.cast<Complex>().lazyProduct(shape);
  bordered.row(size).head(size) = shape.adjoint();
  const Lu<Complex> factors(std::move(bordered));

  // For all else the flat film stands in.
  std::vector<std::pair<std::vector<int>, Lu<Complex>>> blocks;
  for (int n = 0; 2 * n < whole.columns(); ++n) {
    const int first = std::max(0, 2 * n - 1) * whole.states();
    std::vector<int> fine;
    for (int i = 0; i < (n == 0 ? 1 : 2) * states; ++i) {
      if (!std::ranges::binary_search(coarse.entries, first + i)) fine.push_back(i);
    }
    if (fine.empty()) continue;
    Lu<Complex> block(whole.flat_block(n, lambda)(fine, fine));
    for (int& entry : fine) entry += first;
    blocks.emplace_back(std::move(fine), std::move(block));
  }

  // From the error of T(λ) v, and that of the size of v.
  const auto correction = [&](const ComplexVector& error, Complex excess) {
    ComplexVector part(size + 1);
    part << error(coarse.entries), excess;
    part = factors.solve(part);
    ComplexVector step(all + 1);
    step(coarse.entries) = part.head(size);
    step[all] = part[size];
    for (const auto& [fine, block] : blocks) step(fine) = block.solve(error(fine));
    return step;
  };
  ComplexVector start = ComplexVector::Zero(all);
  start(coarse.entries) = shape;
  return polished_eigenvalue(whole, lambda, start, correction, lambda.real() < surely_damped ? 1e-4 : 1e-6,
                             monitor);
}

/// Empty if the coarse eigenvalues do not tell which is the rightmost.
std::optional<Complex> rightmost_refined(WaveDisturbances& whole, const CoarsePencil& coarse,
                                         const ComplexVector& values, const Monitor& monitor) {
  std::optional<Complex> best;
  double doubt = 0;
  int tried = 0;
  for (const Complex value : values) {
    if (value.imag() < 0) continue;
    if (best &&
        value.real() + 3 * doubt + std::max(least_doubt, 0.004 * std::abs(best->real())) < best->real())
      return best;
    const std::optional<Complex> exact =
        tried++ < most_candidates ? refined(whole, coarse, value, monitor) : std::nullopt;
    if (!exact) return std::nullopt;
    doubt = std::max(doubt, std::abs(exact->real() - value.real()));
    if (!best || exact->real() > best->real()) best = exact;
  }
  return best;
}

/// The modes that hold the wave to a few percent, and those that grow on the flat film.
int first_coarse_modes(const TravellingWave& wave) {
  const Spectrum& h = wave.unknowns[0];
  const double largest = std::abs(std::ranges::max(h, {}, [](Complex c) { return squared(c); }));
  int last = wave.plant.grid.max_n();
  while (std::abs(h[last]) < 0.03 * largest) --last;
  return std::max(
      {last, 4 * wave.crests,
       static_cast<int>(2 * FilmConstants(wave.plant.film).long_wave_cutoff() / wave.plant.grid.k(1))});
}

}  // namespace

Complex leading_disturbance(const TravellingWave& wave, double l, const Monitor& monitor,
                            WaveSpectrum method) {
  WaveRows rows;
  return leading_disturbance(wave, l, rows, monitor, method);
}

Complex leading_disturbance(const TravellingWave& wave, double l, WaveRows& rows, const Monitor& monitor,
                            WaveSpectrum method) {
  WaveDisturbances whole(wave, l, rows);
  const int max_n = wave.plant.grid.max_n(), ny = wave.plant.ny;
  const bool dense = method == WaveSpectrum::whole || !wave.plant.layout().has_depth();
  std::optional<Complex> earlier;
  bool tried_arnoldi = false;
  const int first_polynomials = 3 + static_cast<int>(wave.plant.film.reynolds / 25);
  for (int last_n = dense ? max_n : first_coarse_modes(wave), polynomials = dense ? ny : first_polynomials;;
       last_n += last_n / 2, polynomials += polynomials / 2) {
    monitor.throw_if_stopped();
    const double depth = dense ? 1 : std::min(1.0, 1.0 * polynomials / ny);
    if (method != WaveSpectrum::whole &&
        depth * whole.states() * 2 * std::min(last_n, max_n) > most_dense_entries && max_n >= 24 &&
        !std::exchange(tried_arnoldi, true)) {
      if (const std::optional<Complex> found = rightmost_by_arnoldi(whole, monitor)) return *found;
    }
    const CoarsePencil coarse(wave, l, std::min(last_n, max_n), polynomials, rows);
    const ComplexVector values = real_eigenvalues(solve_real(coarse.mass, -coarse.stiff));
    if (last_n >= max_n && polynomials >= ny) return values[0];
    const auto found = rightmost_refined(whole, coarse, values, monitor);
    if (found &&
        (found->real() < surely_damped || (earlier && std::abs(found->real() - earlier->real()) < 1e-5)))
      return *found;
    if (found && (!earlier || found->real() > earlier->real())) earlier = found;
  }
}

}  // namespace stillfilm
