#include "physics/plate/wall_response.hpp"

#include <numeric>
#include <utility>

#include "core/exponential.hpp"
#include "core/simd.hpp"
#include "linalg/small_eigensystem.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/spatial_waves.hpp"

namespace stillfilm {

Contour::Contour(const Plant& plant, double reach, double sigma)
    : finest(std::min(plant.grid.k(plant.grid.max_n()), 5.2 / sigma)) {
  const SpatialWaves waves(plant);
  const double ridges = plant.grid.nz() > 1 ? waves.ridges() : 0,
               typical = FilmConstants(plant.film).typical_wavenumber();
  const auto decays_by = [&](double least) {
    for (double real = 0; real < 1.3 * finest; real += 0.04 * typical + 0.15 * real) {
      if (waves.growth(over(real), 0) > -least || (ridges > 0 && waves.growth(over(real), ridges) > -least))
        return false;
    }
    return true;
  };
  // The margin over the growth damps the images, and costs digits at the far end.
  double margin = 2 * std::min(0.05, 12 / reach);
  for (int halvings = 0; halvings < 4 && !stable; ++halvings) {
    rate = plant.plate.growth + (margin /= 2);
    for (const double sharpness : {0.0, 0.5, 1.0, 1.5}) {
      bend = sharpness / typical;
      stable = decays_by(margin / 4);
      if (stable) break;
    }
  }
  period = reach + 16 / margin;
  // Ripples run upstream from the next image. They die faster than any rate at which all waves still decay.
  const double own = rate, shortest = period;
  for (double stretch = 1; stable && stretch < 3.5; stretch *= 1.25) {
    period = stretch * shortest;
    rate = (own * period + 10) / (period - reach);
    if (decays_by(0)) break;
  }
  rate = own;
  last = static_cast<int>(std::ceil(1.23 * finest * period / (2 * pi)));
}

Complex Contour::source(int n, double sigma, double centre) const {
  const Complex wavenumber = k(n);
  const Complex slope(
      1, 2 * rate * bend * bend * wavenumber.real() / std::pow(1 + std::pow(bend * wavenumber.real(), 2), 2));
  return slope *
         std::exp(-wavenumber * (0.5 * sigma * sigma * wavenumber + Complex(0, centre)) -
                  std::pow(wavenumber / finest, 16)) /
         period;
}

WallResponse::WallResponse(const LinearModel& model, const Contour& contour, double l, int input)
    : damping_(contour.last + 1, model.states()),
      frequency_(damping_),
      residue_real_(damping_),
      residue_imaginary_(damping_) {
  for (int n = 0; n <= contour.last; ++n) {
    const ModeSystem system = model.mode(contour.k(n), l, input);
    const ModalBlock block = diagonalise_small(system.a);
    const ComplexVector residues = block.vectors.row(0).transpose().cwiseProduct(block.inverse * system.b);
    // The flow across the slope never shows in h, so its waves go last, and are dropped below.
    std::vector<int> order(model.states());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](int j) { return std::abs(residues[j]); });
    for (int i = 0; const int j : order) {
      damping_(n, i) = -block.poles[j].real();
      frequency_(n, i) = -block.poles[j].imag();
      residue_real_(n, i) = residues[j].real();
      residue_imaginary_(n, i++) = residues[j].imag();
    }
  }
  Eigen::Index kept = model.states();
  while (kept > 1 &&
         (residue_real_.col(kept - 1).abs() + residue_imaginary_.col(kept - 1).abs()).maxCoeff() < 1e-13)
    --kept;
  for (Eigen::ArrayXXd* part : {&damping_, &frequency_, &residue_real_, &residue_imaginary_})
    part->conservativeResize(Eigen::NoChange, kept);
}

// Σ residue / (−iω − pole). The film is real, so −n answers ω as the conjugate of n answers −ω.
void WallResponse::at_frequency(double frequency, std::span<Complex> out) const {
  const long count = damping_.rows();
  Eigen::ArrayXd real(count), imaginary(count);
  for (const int sign : {-1, 1}) {
    double *sum_real = real.setZero().data(), *sum_imaginary = imaginary.setZero().data();
    vectorised([&] {
      for (long j = 0; j < damping_.cols(); ++j) {
        const double *a = &damping_(0, j), *own = &frequency_(0, j);
        const double *p = &residue_real_(0, j), *q = &residue_imaginary_(0, j);
#pragma omp simd
        for (long n = 0; n < count; ++n) {
          const double b = own[n] - sign * frequency, over = 1 / (a[n] * a[n] + b * b);
          sum_real[n] += (p[n] * a[n] + q[n] * b) * over;
          sum_imaginary[n] += (q[n] * a[n] - p[n] * b) * over;
        }
      }
    });
    for (long n = 0; n < count; ++n) out[count - 1 + sign * n] = {real[n], sign * imaginary[n]};
  }
}

Matrix WallResponse::to_pulse(const ComplexMatrix& sums, double interval, double delay, double lag,
                              int count) const {
  const int first = static_cast<int>(delay / interval + 1e-9) + 1;
  const double begun = first * interval - delay;
  // Most waves die soon, so they are summed a few at a time, and only as far as those last.
  constexpr long batch = 32;
  Matrix result = Matrix::Zero(count, sums.rows());
  ComplexMatrix h = ComplexMatrix::Zero(count, batch);
  int end = std::min(first + 1, count), longest = end;
  const auto add = [&](long n, Complex pole, Complex residue) {
    Complex* series = &h(0, n % batch);
    series[first] += residue * begun * mean_exponential(pole * begun);
    const Complex decay = std::exp(pole * interval);
    Complex wave = residue * interval * mean_exponential(pole * interval) * std::exp(pole * begun);
    int t = first + 1;
    for (; t < count && squared(wave) > 1e-28; ++t, wave *= decay) series[t] += wave;
    end = std::max(end, t);
  };
  for (long n = 0; n < damping_.rows() && first < count; ++n) {
    // Partial fractions with the pump's 1 / (1 + lag s).
    Complex of_pump = 0;
    for (long j = 0; j < damping_.cols(); ++j) {
      const Complex pole(-damping_(n, j), -frequency_(n, j));
      const Complex apart = 1.0 + lag * pole;
      const Complex residue =
          Complex(residue_real_(n, j), residue_imaginary_(n, j)) / (squared(apart) > 1e-16 ? apart : 1e-8);
      add(n, pole, residue);
      of_pump -= residue;
    }
    if (lag > 0) add(n, -1 / lag, of_pump);
    const long held = n % batch + 1;
    if (held < batch && n + 1 < damping_.rows()) continue;
    result.topRows(end) +=
        (h.topLeftCorner(end, held) * sums.middleCols(n + 1 - held, held).transpose()).real();
    h.topRows(end).setZero();
    longest = std::max(longest, std::exchange(end, first + 1));
  }
  return result.topRows(longest).transpose();
}

}  // namespace stillfilm
