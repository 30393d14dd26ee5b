#include "physics/forcing/inlet.hpp"

#include "core/pack_functions.hpp"
#include "core/random.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

constexpr int noise_lines = 512;
constexpr std::uint64_t inlet_stream = std::uint64_t{3} << 60U;
// Lobatto's, at which the cubic has the right mean to sixth order.
const std::array<double, 4> step_nodes = {0, 0.5 - std::sqrt(0.05), 0.5 + std::sqrt(0.05), 1};

}  // namespace

InletForcing::InletForcing(const Plant& plant, const Inlet& inlet)
    : grid_(plant.grid),
      flow_(plant, inlet),
      noisy_(inlet.noise > 0),
      strip_(column_count(grid_)),
      fit_(4, 4),
      flows_(ComplexMatrix::Zero(grid_.nz(), cubic_terms)) {
  const InletStrip strip(grid_);
  for (int n = grid_.own_n().first; n < grid_.own_n().end(); ++n) {
    const double k = grid_.k(n), size = std::exp(-0.5 * std::pow(k * strip.sigma, 2));
    strip_[column_of(grid_, n)].set(n % lanes,
                                    std::polar(size > 1e-30 ? size / grid_.length() : 0, -k * strip.centre));
  }
  for (int i = 0; i < 4; ++i) {
    const double t = step_nodes[i];
    fit_.row(i) << 1, t, t * t / 2, t * t * t / 6;
  }
  fit_ = solve_real(fit_, Matrix::Identity(4, 4));
  reseed(inlet.seed);
}

// Each m has its own stream, so that a finer grid only adds to the same noise.
void InletForcing::reseed(std::uint64_t seed) {
  const int noisy = noisy_ ? noise_lines : 0;
  const double share = flow_.cutoff() / noise_lines;
  frequencies_.clear();
  // The factors of exp(−iωt) and of exp(iωt).
  ComplexMatrix forward = ComplexMatrix::Zero(grid_.max_m() + 1, noisy + std::ssize(flow_.lines())),
                backward = forward;
  Random jitter(seed, inlet_stream);
  for (int i = 0; i < noisy; ++i) frequencies_.push_back(share * (i + jitter.uniform()));
  for (int m = 0; m <= grid_.max_m(); ++m) {
    Random phases(seed, inlet_stream + 1 + m);
    for (int i = 0; i < noisy; ++i) {
      const double size = std::sqrt(share * flow_.noise_density(m, frequencies_[i]));
      forward(m, i) = std::polar(size, 2 * pi * phases.uniform());
      backward(m, i) =
          m == 0 || grid_.mirrored() ? std::conj(forward(m, i)) : std::polar(size, 2 * pi * phases.uniform());
    }
  }
  for (int i = noisy; const auto& [frequency, m, flow] : flow_.lines()) {
    frequencies_.push_back(frequency);
    if (m >= 0) forward(m, i) = flow / 2.0;
    if (m <= 0) backward(-m, i) = std::conj(flow) / 2.0;
    ++i;
  }
  cosines_ = (forward + backward).transpose();
  sines_ = imaginary_unit * (backward - forward).transpose();
  turns_.resize(frequencies_.size());
}

// The error of the mean goes as the sixth power of the step. Half a period is never reached, for the quickest
// lines would then alias into waves that the plate amplifies.
double InletForcing::longest_step(double accuracy) const {
  return 1.6 * std::pow(std::clamp(accuracy / 1e-3, 1.0, 30.0), 1.0 / 6) / std::ranges::max(frequencies_);
}

void InletForcing::begin(double time, double dt) {
  vectorised([&] {
    const Pack times = time + dt * Pack{step_nodes[0], step_nodes[1], step_nodes[2], step_nodes[3]};
    const long lines = std::ssize(frequencies_);
    for (long i = 0; i < lines; ++i) turns_[i] = phasor(frequencies_[i] * times);
    for (int m = 0; m <= grid_.max_m(); ++m) {
      const Complex *cosines = cosines_.col(m).data(), *sines = sines_.col(m).data();
      ComplexPack even = {}, odd = {};
      for (long i = 0; i < lines; ++i) {
        even += turns_[i].re * ComplexPack::of(cosines[i]);
        odd += turns_[i].im * ComplexPack::of(sines[i]);
      }
      for (int k = 0; k < cubic_terms; ++k) {
        const ComplexPack parts = Pack{fit_(k, 0), fit_(k, 1), fit_(k, 2), fit_(k, 3)} * (even + odd);
        const Complex flow(sum(parts.re), m == 0 ? 0 : sum(parts.im));
        flows_(grid_.slot(-m), k) = std::conj(flow);
        flows_(m, k) = flow;
      }
    }
  });
}

void InletForcing::add_input(int column, Column f) const {
  vectorised([&] {
    for (int k = 0; k < cubic_terms; ++k) {
      for (int slot = 0; slot < grid_.nz(); ++slot)
        f[k][slot] = plus_product(f[k][slot], ComplexPack::of(flows_(slot, k)), strip_[column]);
    }
  });
}

}  // namespace stillfilm
