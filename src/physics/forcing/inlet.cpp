#include "physics/forcing/inlet.hpp"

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
      fit_(4, 4),
      values_(grid_.max_m() + 1, 4) {
  const InletStrip strip(grid_);
  for (int n = 0; n <= grid_.max_n(); ++n) {
    const double k = grid_.k(n), size = std::exp(-0.5 * std::pow(k * strip.sigma, 2));
    strip_.push_back(std::polar(size > 1e-30 ? size / grid_.length() : 0, -k * strip.centre));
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
  forward_ = backward_ = ComplexMatrix::Zero(grid_.max_m() + 1, noisy + std::ssize(flow_.lines()));
  Random jitter(seed, inlet_stream);
  for (int i = 0; i < noisy; ++i) frequencies_.push_back(share * (i + jitter.uniform()));
  for (int m = 0; m <= grid_.max_m(); ++m) {
    Random phases(seed, inlet_stream + 1 + m);
    for (int i = 0; i < noisy; ++i) {
      const double size = std::sqrt(share * flow_.noise_density(m, frequencies_[i]));
      forward_(m, i) = std::polar(size, 2 * pi * phases.uniform());
      backward_(m, i) = m == 0 || grid_.mirrored() ? std::conj(forward_(m, i))
                                                   : std::polar(size, 2 * pi * phases.uniform());
    }
  }
  for (int i = noisy; const auto& [frequency, m, flow] : flow_.lines()) {
    frequencies_.push_back(frequency);
    if (m >= 0) forward_(m, i) = flow / 2.0;
    if (m <= 0) backward_(-m, i) = std::conj(flow) / 2.0;
    ++i;
  }
}

double InletForcing::longest_step() const { return 1.6 / std::ranges::max(frequencies_); }

void InletForcing::begin(double time, double dt, Cubic& f) {
  values_.setZero();
  for (int i = 0; i < std::ssize(frequencies_); ++i) {
    for (int node = 0; node < 4; ++node) {
      const Complex turn = std::polar(1.0, -frequencies_[i] * (time + step_nodes[node] * dt));
      values_.col(node) += turn * forward_.col(i) + std::conj(turn) * backward_.col(i);
    }
  }
  for (int k = 0; k < 4; ++k) {
    for (int m = -grid_.max_m(); m <= grid_.max_m(); ++m) {
      Complex flow = 0;
      for (int node = 0; node < 4; ++node) flow += fit_(k, node) * values_(std::abs(m), node);
      flow = m == 0 ? flow.real() : m > 0 ? flow : std::conj(flow);
      for (int n = 0; n <= grid_.max_n(); ++n) f[k][grid_.index({n, m})] += flow * strip_[n];
    }
  }
}

}  // namespace stillfilm
