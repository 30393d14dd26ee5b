#include "analysis/stability/dispersion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/threads.hpp"
#include "physics/film_constants.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {
namespace {

constexpr double most_surveyed_modes = 4e6;

Complex leading_of(const LinearModel& model, double k, double l) {
  const ComplexVector spectrum = model.spectrum(k, l);
  // At k = 0 the operator is real, and round-off would choose between conjugates.
  if (k != 0) return spectrum[0];
  const double frequency = std::abs(spectrum[0].imag());
  return {spectrum[0].real(), frequency < 1e-12 ? 0 : -frequency};
}

}  // namespace

Dispersion::Dispersion(Model model, const Film& film) : model_(model), film_(film) {
  search_radius_ = std::max(1.5 * FilmConstants(film).long_wave_cutoff(), FilmConstants(film).roll_cutoff());
  // Shear waves, about as long as the film is deep, can grow at large Re even where long waves do not.
  if (refinement(0).layout().has_depth() && film.reynolds > 500)
    search_radius_ = std::max(search_radius_, 4.0);
}

const LinearModel& Dispersion::refinement(std::size_t level) const {
  Refinement& own = refinements_.at(level);
  std::call_once(own.made, [&] { own.model = kind_of(model_).linear(film_, polynomials.at(level)); });
  return *own.model;
}

LeadingEigenvalue Dispersion::leading(double k, double l, double tolerance) const {
  LeadingEigenvalue result{leading_of(refinement(0), k, l)};
  for (std::size_t i = 1; i < polynomials.size() && refinement(0).layout().has_depth(); ++i) {
    const Complex finer = leading_of(refinement(i), k, l);
    result = {finer, std::abs(finer - result.value) / (1 + std::abs(finer))};
    if (result.error < tolerance) break;
  }
  return result;
}

WavenumberBox Dispersion::unstable_box() const {
  if (search_radius_ == 0) return {};
  constexpr int rays = 7;
  constexpr double shrink = 0.9;
  std::vector<WavenumberBox> tips(rays);
  parallel_for(rays, [&](int ray) {
    const double angle = pi / 2 * ray / (rays - 1);
    for (int step = 0; step < 60; ++step) {
      const double radius = search_radius_ * std::pow(shrink, step);
      const double k = radius * std::cos(angle);
      const double l = radius * std::sin(angle);
      if (leading(k, l, 1e-3).value.real() > 0) {
        tips[ray] = {k / shrink, l / shrink};
        return;
      }
    }
  });
  WavenumberBox box;
  for (const WavenumberBox& tip : tips) box = {std::max(box.k, 1.1 * tip.k), std::max(box.l, 1.1 * tip.l)};
  // Near onset the unstable waves fit between the first two rays.
  box.l = std::max(box.l, 0.3 * box.k);
  return box;
}

std::vector<ModeGrowth> survey_modes(const Dispersion& dispersion, WavenumberBox box, const FourierGrid& grid,
                                     const Monitor& monitor) {
  const double columns = std::floor(box.k / grid.k(1)) + 2;
  const double rows = grid.nz() == 1 ? 1 : std::floor(box.l / grid.l(1)) + 2;
  if (columns * rows > most_surveyed_modes) {
    throw InputError(
        fmt::format("domain.length = {} and domain.width = {} hold about {:.2g} unstable modes of this film; "
                    "at most {:.0f} can be listed, so choose a smaller domain",
                    grid.length(), grid.width(), columns * rows, most_surveyed_modes));
  }
  Mode corner{static_cast<int>(columns) - 1, static_cast<int>(rows) - 1};
  Mode done{-1, -1};
  std::vector<ModeGrowth> modes;
  while (corner != done) {
    std::size_t next = modes.size();
    for (int n = 0; n <= corner.n; ++n) {
      for (int m = n <= done.n ? done.m + 1 : 0; m <= corner.m; ++m) modes.push_back({{n, m}, {}});
    }
    for (constexpr std::size_t batch = 256; next < modes.size(); next += batch) {
      monitor.throw_if_stopped();
      if (next > 0)
        monitor.progress("stability", static_cast<double>(next) / static_cast<double>(modes.size()));
      parallel_for(static_cast<int>(std::min(batch, modes.size() - next)), [&](int i) {
        ModeGrowth& entry = modes[next + i];
        entry.eigenvalue = dispersion.leading(grid.k(entry.mode.n), grid.l(entry.mode.m));
      });
    }
    done = corner;
    for (const ModeGrowth& entry : modes) {
      if (!entry.grows() || entry.eigenvalue.error > 1e-3) continue;
      if (entry.mode.n == done.n) corner.n = done.n + 1;
      if (entry.mode.m == done.m && grid.nz() > 1) corner.m = done.m + 1;
    }
  }
  std::ranges::sort(modes, {}, [](const ModeGrowth& entry) { return std::pair(entry.mode.m, entry.mode.n); });
  return modes;
}

int rows_needed(std::span<const Mode> unstable, const FourierGrid& grid) {
  int rows = 1;
  const auto missed = [&](Mode mode) {
    return grid.mirrored() ? mode.m % (2 * rows) == rows : mode.m != 0 && 2 * mode.m % rows == 0;
  };
  while (std::ranges::any_of(unstable, missed)) ++rows;
  return rows;
}

}  // namespace stillfilm
