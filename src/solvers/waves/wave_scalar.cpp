// With ∂ along the wave and ω = −∂ (∫₀ˢ U ds − c h s), the deficit obeys (A − β B − β² h) φ = 0:
//
//     A = Pe [(U − c h) ∂ + ω ∂s] − h ∂² + 2 s h' ∂ ∂s − s (2 h'²/h − h'') ∂s − (1 + s² h'²) ∂s²/h
//     B = Pe U − 2 h ∂ + 2 s h' ∂s.
#include "solvers/waves/wave_scalar.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <utility>
#include "linalg/banded.hpp"
#include "physics/interior.hpp"
#include "physics/kernel/output_field.hpp"
#include "solvers/residual.hpp"
#include "spectral/depth_basis.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr int stencil_reach = 3;
// Of sixth order, from three points before to three after. A share of the sixth difference makes the first
// upwind.
constexpr std::array<double, 7> first_difference = {-1.0 / 60, 0.15, -0.75, 0, 0.75, -0.15, 1.0 / 60};
constexpr std::array<double, 7> second_difference = {1.0 / 90, -0.15, 1.5, -49.0 / 18, 1.5, -0.15, 1.0 / 90};
constexpr std::array<double, 7> sixth_difference = {1, -6, 15, -20, 15, -6, 1};

double chebyshev_point(long k, long count) { return std::pow(std::sin(pi / 2 * k / (count - 1.0)), 2); }
double barycentric_weight(long k, long count) {
  return (k % 2 == 0 ? 1 : -1) * (k == 0 || k == count - 1 ? 0.5 : 1);
}

Matrix chebyshev_derivative(int count) {
  Matrix d = Matrix::Zero(count, count);
  for (int k = 0; k < count; ++k) {
    for (int m = 0; m < count; ++m) {
      if (m != k)
        d(k, m) = barycentric_weight(m, count) / barycentric_weight(k, count) /
                  (chebyshev_point(k, count) - chebyshev_point(m, count));
    }
    d(k, k) = -d.row(k).sum();
  }
  return d;
}

/// One wavelength, with a row for each depth.
struct WaveFlow {
  double spacing, speed;
  Vector h, slope, bend;
  Matrix flux, rise;  // U and ω.
};

WaveFlow flow_of(const TravellingWave& wave, int nx, int ny) {
  const FourierGrid& grid = wave.plant.grid;
  const auto on_points = [&](const Spectrum& field, int order) {
    Vector values = Vector::Constant(nx, order == 0 ? field[0].real() : 0);
    for (int n = wave.crests; n <= grid.max_n(); n += wave.crests) {
      Complex term = 2.0 * field[n] * std::pow(Complex(0, grid.k(n)), order);
      const Complex turn = std::polar(1.0, 2 * pi * n / wave.crests / nx);
      for (int i = 0; i < nx; ++i, term *= turn) values[i] += term.real();
    }
    return values;
  };
  const Spectrum q = output_of(wave.plant, wave.unknowns, Observable::q);
  const Profiles profiles = profiles_of(wave.plant, wave.unknowns, {q, q});
  const Spectrum& h = wave.unknowns[0];
  WaveFlow flow{grid.length() / wave.crests / nx,
                wave.speed,
                on_points(h, 0).array() + 1,
                on_points(h, 1),
                on_points(h, 2),
                Matrix::Zero(ny, nx),
                Matrix(ny, nx)};
  for (int k = 0; k < ny; ++k) flow.rise.row(k) = wave.speed * chebyshev_point(k, ny) * flow.slope;
  for (int j = 0; j < std::ssize(profiles); ++j) {
    const Vector u = on_points(profiles[j][0], 0).array() + DepthBasis::nusselt(j),
                 u_x = on_points(profiles[j][0], 1);
    for (int k = 0; k < ny; ++k) {
      const DepthBasis::Value psi = DepthBasis::at(j + 1, chebyshev_point(k, ny)).back();
      flow.flux.row(k) += psi.value * u;
      flow.rise.row(k) -= psi.integral * u_x;
    }
  }
  return flow;
}

class WaveOperator {
 public:
  WaveOperator(const Scalar& scalar, const WaveFlow& flow)
      : scalar_(scalar),
        flow_(flow),
        nx_(static_cast<int>(flow.h.size())),
        ny_(static_cast<int>(flow.flux.rows())),
        d_(chebyshev_derivative(ny_)),
        d2_(d_ * d_) {}

  WaveScalar steady() const {
    Vector drive = Vector::Zero(long{nx_} * ny_);
    for (int i = 0; i < nx_; ++i)
      drive[place(i, ny_ - 1)] = std::isinf(scalar_.biot) ? 1 : scalar_.biot * std::hypot(1, flow_.slope[i]);
    return solution(0, factorised(0).solve(drive));
  }

  // Inverse iteration. Every other rate has a larger real part, so a shift from below finds the slowest.
  WaveScalar decaying(double guess) const {
    const double shift = 0.9 * guess;
    const BandedLu<double> lu = factorised(shift);
    Vector mode = Vector::Ones(long{nx_} * ny_);
    double rate = guess;
    for (int round = 0; round < 300; ++round) {
      const Vector next = lu.solve(pushed(mode, rate + shift));
      const double earlier = std::exchange(rate, shift + mode.sum() / next.sum());
      mode = next / next.mean();
      if (round > 0 && std::abs(rate - earlier) < 1e-8 * std::abs(rate))
        return solution(rate, mode / mode.maxCoeff());
    }
    throw NumericalError("the transfer on the wave does not converge");
  }

 private:
  /// The points are folded, first, last, second, …, so that the periodic matrix is a band.
  int place(int i, int k) const {
    const int inside = (i % nx_ + nx_) % nx_;
    return ny_ * (2 * inside < nx_ ? 2 * inside : 2 * (nx_ - inside) - 1) + k;
  }

  WaveScalar solution(double decay, const Vector& values) const {
    Matrix field(ny_, nx_);
    for (int i = 0; i < nx_; ++i) field.col(i) = values.segment(place(i, 0), ny_);
    const Vector slopes = (d_.row(scalar_.from_wall ? 0 : ny_ - 1) * field).transpose();
    return {decay, std::abs(slopes.cwiseQuotient(flow_.h).mean()), field};
  }

  bool held(int k) const { return k == 0 ? scalar_.from_wall : k == ny_ - 1 && std::isinf(scalar_.biot); }

  /// The factors of φ, ∂φ, ∂sφ, ∂²φ, ∂∂sφ and ∂s²φ in an equation, and the speed that its upwinding takes.
  struct Row {
    double value = 0, x = 0, s = 0, xx = 0, xs = 0, ss = 0, upwind = 0;
  };

  Row of_a(int i, int k) const {
    const double s = chebyshev_point(k, ny_), h = flow_.h[i], slope = flow_.slope[i],
                 area = 1 + slope * slope;
    if (held(k)) return {.value = 1};
    if (k == 0) return {.s = 1};
    if (k == ny_ - 1) return {.value = scalar_.biot * std::sqrt(area), .x = -slope, .s = area / h};
    const double carried = scalar_.peclet * (flow_.flux(k, i) - flow_.speed * h);
    return {0,
            carried,
            scalar_.peclet * flow_.rise(k, i) - s * (2 * slope * slope / h - flow_.bend[i]),
            -h,
            2 * s * slope,
            -(1 + s * s * slope * slope) / h,
            std::abs(carried)};
  }

  /// B + `rate` h
  Row of_b(int i, int k, double rate) const {
    if (held(k) || k == 0) return {};
    if (k == ny_ - 1) return {.value = -flow_.slope[i]};
    return {scalar_.peclet * flow_.flux(k, i) + rate * flow_.h[i], -2 * flow_.h[i],
            2 * chebyshev_point(k, ny_) * flow_.slope[i]};
  }

  template <class Use>
  void for_each_entry(const Row& row, int i, int k, const Use& use) const {
    const double dx = flow_.spacing;
    use(place(i, k), row.value);
    for (int m = 0; m < ny_; ++m) use(place(i, m), row.s * d_(k, m) + row.ss * d2_(k, m));
    for (int n = 0; n <= 2 * stencil_reach; ++n) {
      const int first = place(i + n - stencil_reach, 0);
      use(first + k, (row.x * first_difference[n] - row.upwind * sixth_difference[n] / 60 +
                      row.xx * second_difference[n] / dx) /
                         dx);
      for (int m = 0; row.xs != 0 && m < ny_; ++m)
        use(first + m, row.xs * first_difference[n] / dx * d_(k, m));
    }
  }

  BandedLu<double> factorised(double rate) const {
    BandedLu<double> lu(nx_ * ny_, std::min(2 * stencil_reach + 1, nx_) * ny_ - 1);
    for (int i = 0; i < nx_; ++i) {
      for (int k = 0; k < ny_; ++k) {
        const int row = place(i, k);
        for_each_entry(of_a(i, k), i, k, [&](int column, double entry) { lu(row, column) += entry; });
        for_each_entry(of_b(i, k, rate), i, k,
                       [&](int column, double entry) { lu(row, column) -= rate * entry; });
      }
    }
    lu.factorise();
    return lu;
  }

  Vector pushed(const Vector& mode, double rate) const {
    Vector result = Vector::Zero(mode.size());
    for (int i = 0; i < nx_; ++i) {
      for (int k = 0; k < ny_; ++k) {
        double& sum = result[place(i, k)];
        for_each_entry(of_b(i, k, rate), i, k,
                       [&](int column, double entry) { sum += entry * mode[column]; });
      }
    }
    return result;
  }

  Scalar scalar_;
  const WaveFlow& flow_;
  int nx_, ny_;
  Matrix d_, d2_;
};

}  // namespace

double WaveScalar::at(double s, double phase) const {
  const double place = phase * static_cast<double>(deficit.cols()), t = place - std::floor(place);
  const auto column = [&](long offset) {
    return deficit.col((std::lround(place - t) + offset + deficit.cols()) % deficit.cols());
  };
  const Vector profile = (1 + t) * (2 - t) / 2 * ((1 - t) * column(0) + t * column(1)) -
                         t * (1 - t) / 6 * ((2 - t) * column(-1) + (1 + t) * column(2));
  double sum = 0, weights = 0;
  for (long k = 0; k < profile.size(); ++k) {
    const double distance = s - chebyshev_point(k, profile.size());
    if (std::abs(distance) < 1e-14) return profile[k];
    sum += barycentric_weight(k, profile.size()) / distance * profile[k];
    weights += barycentric_weight(k, profile.size()) / distance;
  }
  return sum / weights;
}

WaveScalar scalar_on_wave(const Scalar& scalar, const TravellingWave& wave, int nx, int ny, double guess) {
  const WaveFlow flow = flow_of(wave, nx, ny);
  const WaveOperator equations(scalar, flow);
  return scalar.saturates() ? equations.decaying(guess) : equations.steady();
}

WaveScalar scalar_on_flat_film(const Scalar& scalar, double thickness, int ny) {
  WaveFlow flow{1,
                0,
                Vector::Constant(1, thickness),
                Vector::Zero(1),
                Vector::Zero(1),
                Matrix(ny, 1),
                Matrix::Zero(ny, 1)};
  for (int k = 0; k < ny; ++k)
    flow.flux(k, 0) = std::pow(thickness, 3) * chebyshev_point(k, ny) * (2 - chebyshev_point(k, ny));
  const WaveOperator equations(scalar, flow);
  // That of liquid which all moves at the surface's speed, and so is a little low.
  const double half = scalar.peclet * thickness * thickness / 2, square = std::pow(pi / (2 * thickness), 2);
  return scalar.saturates() ? equations.decaying(square / (half + std::sqrt(half * half + square)))
                            : equations.steady();
}

double scalar_on_wave_memory(int nx, int ny) {
  return 3.0 * (2 * stencil_reach + 1) * ny * ny * nx * sizeof(double);
}

}  // namespace stillfilm
