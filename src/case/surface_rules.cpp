#include "case/surface_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/build.hpp"
#include "case/heights/heights.hpp"
#include "case/layout.hpp"
#include "case/limits.hpp"
#include "case/rules.hpp"

namespace stillfilm {
namespace {

// The lowest point of 1 + Σ waves, sampled 32 times a wavelength as far as a fraction of a second allows.
double lowest_height(const std::vector<Wave>& waves) {
  int nx = 1;
  int nz = 1;
  for (const Wave& wave : waves) {
    nx = std::max(nx, 32 * std::abs(wave.mode.n));
    nz = std::max(nz, 32 * std::abs(wave.mode.m));
  }
  while (static_cast<double>(waves.size()) * nx * nz > 4e6) (nx > nz ? nx : nz) /= 2;
  double lowest = 1;
  for (int j = 0; j < nz; ++j) {
    for (int i = 0; i < nx; ++i) {
      double h = 1;
      for (const auto& [mode, amplitude, phase] : waves) {
        h += amplitude * std::cos(2 * pi * (1.0 * mode.n * i / nx + 1.0 * mode.m * j / nz) + phase);
      }
      lowest = std::min(lowest, h);
    }
  }
  return lowest;
}

/// Returns a height that 1 + Σ waves stays above. It is the lowest itself if that may be below `margin`.
double validate_waves(const std::string& key, const std::vector<Wave>& waves, const Case& c,
                      const std::string& rule, double margin) {
  const Grid& grid = c.grid;
  require_rule(waves.size() <= limits::waves, {key},
               fmt::format("holds more than the limit of {} waves", limits::waves));
  const int max_n = (grid.nx - 1) / 2;
  const int max_m = grid_of(c).max_m();
  double total = 0;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const auto& [mode, amplitude, phase] = waves[i];
    require_rule(
        mode.n >= -max_n && mode.n <= max_n && mode.m >= -max_m && mode.m <= max_m, {key},
        fmt::format("a grid of grid.nx × grid.nz = {} × {} cannot hold mode [{}, {}], only |n| ≤ {} and "
                    "|m| ≤ {}",
                    grid.nx, grid.nz, mode.n, mode.m, max_n, max_m),
        i);
    require_rule(std::abs(amplitude) < 1, {key}, rule + ", so an amplitude must lie between -1 and 1", i);
    require_rule(std::isfinite(phase), {key}, "a phase must be finite", i);
    total += std::abs(amplitude);
  }
  if (total + margin < 1) return 1 - total;
  const double lowest = lowest_height(waves);
  require_rule(lowest > 1e-12, {key}, fmt::format("{}, but these waves reach h = {:.3g}", rule, lowest));
  return lowest;
}

double mean_height(const Heights& heights) {
  double sum = 0;
  for (const std::vector<double>& row : heights.rows)
    sum += std::accumulate(row.begin(), row.end(), 0.0) / row.size();
  return sum / heights.rows.size();
}

void validate_heights(const std::string& section, const Heights& heights) {
  if (heights.rows.empty()) return;
  const KeyList keys = {section + ".heights", section + ".file"};
  const std::size_t columns = heights.rows[0].size();
  for (std::size_t j = 0; const std::vector<double>& row : heights.rows) {
    require_rule(row.size() == columns, keys,
                 fmt::format("row {} has {} heights, but the first has {}", j + 1, row.size(), columns), j);
    const auto wrong = std::ranges::find_if_not(row, [](double h) { return h > 0 && std::isfinite(h); });
    if (wrong != row.end())
      require_rule(
          false, keys,
          fmt::format("row {} holds {:.4g}: each height must be positive, for it is h itself and not h − 1",
                      j + 1, *wrong),
          j);
    ++j;
  }
  require_rule(columns > 0 && columns * heights.rows.size() <= limits::heights, keys,
               fmt::format("must hold from 1 to {} heights", limits::heights));
  const double mean = mean_height(heights);
  require_rule(mean > 0.5 && mean < 2, keys,
               fmt::format("the heights have a mean of {:.3g}: they must be in film thicknesses, so that the "
                           "flat film reads 1, or else carry their unit, as under the heading \"h (mm)\"",
                           mean));
}

void validate_initial(const Case& c) {
  const Initial& initial = c.initial;
  require_seed("initial.seed", initial.seed);
  if (!initial.from.empty()) return;
  const std::string rule = "the film must start with h > 0";
  const double lowest = validate_waves("initial.waves", initial.waves, c, rule, 5 * initial.noise);
  require_range({"initial.noise"}, initial.noise, 0, 1);
  require_rule(
      lowest > 5 * initial.noise, {"initial.noise"},
      fmt::format("{}, so the noise must be below a fifth of the lowest height, {:.3g}", rule, lowest));
  validate_heights("initial", initial.heights);
  if (initial.wave == 0) return;
  require_rule(initial.wave > 0 && initial.wave <= limits::grid_side, {"initial.wave"},
               "must be a number of crests, 1 or more");
  require_rule(initial.heights.rows.empty(), {"initial.wave"},
               "conflicts with initial.heights; give only one of them");
  require_rule(!is_plate(c), {"initial.wave"},
               "conflicts with domain.ends = \"open\"; a travelling wave needs a periodic domain, and "
               "inlet.waves makes waves on a plate");
}

void validate_target(const Case& c) {
  if (!has_target(c)) return;
  const KeyList keys = {"target.waves", "target.heights", "target.file"};
  require_rule(!is_plate(c), keys, "conflicts with domain.ends = \"open\"; a target needs a periodic domain");
  require_rule(c.target.waves.empty() || c.target.heights.rows.empty(), keys,
               "conflicts with target.heights; give only one of them");
  validate_waves("target.waves", c.target.waves, c, "the target must have h > 0", 0);
  validate_heights("target", c.target.heights);
}

}  // namespace

void validate_surfaces(const Case& c) {
  validate_initial(c);
  validate_target(c);
}

std::vector<std::string> surface_cautions(const Case& c) {
  std::vector<std::string> messages;
  for (const auto& [name, heights] :
       {std::pair("the initial film", &c.initial.heights), {"the target", &c.target.heights}}) {
    if (heights->rows.empty()) continue;
    messages.insert(messages.end(), heights->doubts.begin(), heights->doubts.end());
    if (const double mean = mean_height(*heights); std::abs(mean - 1) > 0.02 && !is_plate(c))
      messages.push_back(fmt::format(
          "{} has a mean thickness of {:.3g}, while Re and Ca are those of a thickness of 1", name, mean));
    if (const double lost = share_beyond_grid(*heights, grid_of(c).seen()); lost > 0.01)
      messages.push_back(
          fmt::format("{} is smoothed: {:.2g}% of its rms is too fine for grid.nx × grid.nz = {} × {}", name,
                      100 * lost, c.grid.nx, c.grid.nz));
    if (repeats_first_points(*heights, grid_of(c).seen()))
      messages.push_back(
          fmt::format("{} ends with the heights that it starts with. They are taken to lie one spacing "
                      "apart; if they are the same points of the periodic domain, leave the last out",
                      name));
  }
  return messages;
}

}  // namespace stillfilm
