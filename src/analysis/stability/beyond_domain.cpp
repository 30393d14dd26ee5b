#include "analysis/stability/beyond_domain.hpp"

#include <fmt/format.h>

#include <functional>

#include "physics/film_constants.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

using GrowthCurve = std::function<double(double wavenumber)>;

/// For a curve that is positive from 0 to some wavenumber below `beyond`, and has one peak there.
std::optional<MissedWaves> growing_band(const GrowthCurve& growth, double beyond) {
  double low = beyond;
  while (low > 1e-6 * beyond && !(growth(low) > 0)) low /= 2;
  if (!(growth(low) > 0)) return std::nullopt;
  double high = 2 * low;
  for (int i = 0; i < 14; ++i) (growth((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
  const double neutral = high;
  low = 0;
  for (int i = 0; i < 14; ++i) {
    const double middle = (low + high) / 2;
    (growth(1.01 * middle) > growth(0.99 * middle) ? low : high) = middle;
  }
  return MissedWaves{2 * pi / neutral, low > 0.01 * neutral ? std::optional(2 * pi / high) : std::nullopt,
                     growth(high)};
}

std::optional<MissedWaves> missed_by(double size, const GrowthCurve& growth, double beyond) {
  const std::optional<MissedWaves> band = growing_band(growth, beyond);
  const bool missed = band && band->fastest_size > size && growth(2 * pi / size) < band->growth / 2;
  return missed ? band : std::nullopt;
}

std::string sentence_on(const MissedWaves& waves, const char* kind, const char* key, double size,
                        const Scales& si) {
  const bool some_fit = size > waves.least_size;
  std::string text = fmt::format("{} waves grow{}, which domain.{} = {} cannot hold", kind,
                                 some_fit ? " much faster" : "", key, si.length_text(size, 6));
  if (waves.fastest_size)
    text += fmt::format(": fastest at {} {} with rate {}", key, si.length_text(*waves.fastest_size),
                        si.rate_text(waves.growth));
  return text + (some_fit ? "."
                          : fmt::format(". They fit from domain.{} = {} on.", key,
                                        si.length_text(waves.least_size)));
}

}  // namespace

BeyondDomain waves_beyond_domain(const Plant& plant) {
  const FourierGrid& grid = plant.grid;
  const Dispersion dispersion(plant.model, plant.like_film());
  const double beyond = dispersion.search_radius();
  const auto growth = [&](double k, double l) { return dispersion.leading(k, l, 1e-5).value.real(); };
  BeyondDomain result;
  if (beyond == 0) return result;

  result.longer = missed_by(
      grid.length(), [&](double k) { return growth(k, 0); }, beyond);
  if (result.longer)
    result.explanation = sentence_on(*result.longer, "Longer", "length", grid.length(), Scales(plant.film));
  const char* gap = result.longer ? " " : "";
  const bool ridged = FilmConstants(plant.film).makes_ridges();
  const GrowthCurve across = [&](double l) { return growth(ridged ? 0 : grid.k(1), l); };
  if (grid.nz() == 1) {
    if (ridged) result.wider = growing_band(across, beyond);
    if (result.wider) {
      result.explanation += fmt::format(
          "{}A {} film also grows ridges across the slope, at rate {:.3g}, which grid.nz = 1 leaves "
          "out.",
          gap, FilmConstants(plant.film).thermal > 0 ? "heated" : "hanging", result.wider->growth);
    }
    return result;
  }
  bool oblique_grows = false;
  for (int n = 1; !ridged && !oblique_grows && grid.k(n) < beyond; n += 1 + n / 8)
    oblique_grows = growth(grid.k(n), grid.l(1)) > 0;
  if (ridged) result.wider = missed_by(grid.period(), across, beyond);
  if (!ridged && !oblique_grows) result.wider = growing_band(across, beyond);
  // Between walls half a wave fits.
  if (result.wider && grid.mirrored()) {
    result.wider->least_size /= 2;
    if (result.wider->fastest_size) *result.wider->fastest_size /= 2;
  }
  if (result.wider)
    result.explanation +=
        gap + sentence_on(*result.wider, "Wider", "width", grid.width(), Scales(plant.film));
  return result;
}

}  // namespace stillfilm
