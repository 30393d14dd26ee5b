#include "physics/plate/inlet_flow.hpp"

#include <fmt/format.h>

#include <map>

#include "core/threads.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/inlet_noise.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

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
  return inlet.cutoff.value_or(plant.plate.highest_frequency > 0
                                   ? 2 * plant.plate.highest_frequency
                                   : FilmConstants(plant.film).wave_speed() / 2);
}

InletFlow::InletFlow(const Plant& plant, const Inlet& inlet) : cutoff_(noise_cutoff(plant, inlet)) {
  const Contour contour = inlet_contour(plant);
  std::map<int, StripAnswer> answers;
  for (const InletWave& wave : inlet.waves) {
    const int m = std::abs(wave.m);
    const Complex answer = answers.try_emplace(m, plant, contour, m).first->second(wave.frequency);
    if (!(std::abs(answer) > least_strip_answer)) {
      throw InputError(
          fmt::format("inlet.waves: frequency = {:g} with m = {}: so short a wave dies within a few "
                      "thicknesses, or falls between "
                      "the points of grid.nx = {}, and the inlet cannot launch it",
                      wave.frequency, wave.m, plant.grid.shown().nx()));
    }
    const Complex flow = std::polar(1.0, wave.phase) * wave.amplitude / answer;
    const double halves = plant.grid.twins(m);
    lines_.push_back({wave.frequency, wave.m, flow / halves});
    if (halves > 1) lines_.push_back({wave.frequency, -wave.m, flow / halves});
  }
  if (inlet.noise == 0) return;

  const int held = plant.grid.max_m() + 1;
  std::vector<ModeNoise> modes;
  for (bool launches = true; launches && std::ssize(modes) < held;) {
    const int first = static_cast<int>(modes.size()), count = std::min(4, held - first);
    modes.resize(first + count);
    parallel_for(count, [&](int i) { modes[first + i] = noise_in_mode(plant, contour, first + i, cutoff_); });
    launches = modes.back().variance > least_launched_share * modes[0].variance;
  }
  double variance = 0;
  for (const ModeNoise& mode : modes) variance += mode.variance;
  for (ModeNoise& mode : modes) {
    for (double& density : mode.densities) density = std::log(density * inlet.noise * inlet.noise / variance);
    densities_.push_back(cosine_series(mode.densities));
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
