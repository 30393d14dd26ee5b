#include "physics/plate/inlet_flow.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "core/threads.hpp"
#include "physics/plate/plate.hpp"
#include "physics/plate/wall_response.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr int density_intervals = 48;
// A weaker answer to a unit of flow would call for a strip that is no longer linear.
constexpr double least_answer = 2e-3, least_oblique_noise_answer = 0.02;

/// The h at x = 0 that a unit of the strip's flow brings about.
class StripAnswer {
 public:
  StripAnswer(const Plant& plant, const Contour& contour, int m)
      : contour_(contour), strip_(plant.grid), response_(*plant.linear(), contour, plant.grid.l(m)) {}

  Complex operator()(double frequency) const {
    std::vector<Complex> modes(2 * contour_.last + 1);
    response_.at_frequency(frequency, modes);
    Complex sum = 0;
    for (int n = -contour_.last; n <= contour_.last; ++n)
      sum += modes[contour_.last + n] * contour_.source(n, strip_.sigma, strip_.centre);
    return sum;
  }

 private:
  const Contour& contour_;
  InletStrip strip_;
  WallResponse response_;
};

/// Through values at even places from 0 to π. A kink between them would give a law's filters a long tail.
std::vector<double> cosine_series(const std::vector<double>& values) {
  const int last = static_cast<int>(values.size()) - 1;
  const auto weight = [&](int i) { return i % last == 0 ? 0.5 : 1; };
  std::vector<double> terms(values.size());
  for (int n = 0; n <= last; ++n) {
    for (int i = 0; i <= last; ++i)
      terms[n] += 2.0 / last * weight(n) * weight(i) * values[i] * std::cos(pi * n * i / last);
  }
  return terms;
}

}  // namespace

double noise_cutoff(const Plant& plant, const Inlet& inlet) {
  return inlet.cutoff.value_or(plant.plate.highest_frequency > 0 ? 2 * plant.plate.highest_frequency : 1);
}

InletFlow::InletFlow(const Plant& plant, const Inlet& inlet) : cutoff_(noise_cutoff(plant, inlet)) {
  const InletStrip strip(plant.grid);
  const Contour contour(plant, -strip.centre, strip.sigma);
  std::map<int, StripAnswer> answers;
  for (const InletWave& wave : inlet.waves) {
    const int m = std::abs(wave.m);
    const Complex answer = answers.try_emplace(m, plant, contour, m).first->second(wave.frequency);
    if (!(std::abs(answer) > least_answer)) {
      throw InputError(
          fmt::format("inlet.waves: frequency = {:g} with m = {}: so short a wave dies within a few "
                      "thicknesses, or falls between "
                      "the points of grid.nx = {}, and the inlet cannot launch it",
                      wave.frequency, wave.m, plant.grid.shown().nx()));
    }
    lines_.push_back({wave.frequency, wave.m, std::polar(1.0, wave.phase) * wave.amplitude / answer});
  }
  if (inlet.noise == 0) return;

  // The noise is flat in the modes that the strip can launch, and falls off with its answer in the others.
  const int modes = plant.grid.max_m() + 1;
  std::vector<double> variances;
  for (bool launches = true; launches && std::ssize(densities_) < modes;) {
    const int first = static_cast<int>(densities_.size()), count = std::min(4, modes - first);
    densities_.resize(first + count);
    variances.resize(first + count);
    parallel_for(count, [&](int i) {
      const int m = first + i;
      const StripAnswer answer(plant, contour, m);
      for (int j = 0; j <= density_intervals; ++j) {
        const double size = std::abs(answer(cutoff_ * j / density_intervals));
        const double flow = 1 / std::hypot(size, m == 0 ? least_answer : least_oblique_noise_answer);
        densities_[m].push_back(flow * flow);
        variances[m] += (m == 0 ? 1 : 2) * (j % density_intervals == 0 ? 1 : 2) * std::pow(flow * size, 2) *
                        cutoff_ / density_intervals;
      }
    });
    launches = variances.back() > 1e-3 * variances[0];
  }
  const double variance = std::accumulate(variances.begin(), variances.end(), 0.0);
  for (std::vector<double>& table : densities_) {
    for (double& density : table) density = std::log(density * inlet.noise * inlet.noise / variance);
    table = cosine_series(table);
  }
}

double InletFlow::noise_density(int m, double frequency) const {
  if (densities_.empty()) return 0;
  const std::vector<double>& table = densities_[std::min<std::size_t>(std::abs(m), densities_.size() - 1)];
  const Complex step = std::polar(1.0, pi * std::min(std::abs(frequency) / cutoff_, 1.0));
  Complex sum = 0;
  for (auto term = table.rbegin(); term != table.rend(); ++term) sum = sum * step + *term;
  return std::exp(sum.real());
}

}  // namespace stillfilm
