#include "workflows/dents.hpp"

#include <fmt/format.h>

#include "io/csv_writer.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

/// Beyond this share of the thickness, waves notice the dents.
constexpr double shallow_dent = 0.1;

/// Of h − 1 across the slope, at each x.
struct Profile {
  double lowest = HUGE_VAL, highest = -HUGE_VAL, mean = 0, square = 0;
};

std::vector<Profile> profiles_of(const Spectrum& surface, const FourierGrid& grid) {
  const FourierGrid seen = grid.seen();
  std::vector<Profile> profiles(seen.nx());
  for (std::size_t i = 0; const double h : Transform(grid).to_shown(surface)) {
    Profile& own = profiles[i++ % profiles.size()];
    own = {std::min(own.lowest, h), std::max(own.highest, h), own.mean + h / seen.nz(),
           own.square + h * h / seen.nz()};
  }
  return profiles;
}

}  // namespace

void add_dents(Json& summary, const Rig& rig, const DesignedLaw& law, Results& results) {
  if (!law.chain.dents || law.chain.dents->surface.empty()) return;
  const FourierGrid& grid = rig.plant.grid;
  const std::vector<Profile> profiles = profiles_of(law.chain.dents->surface, grid);
  std::string table = "x,min_h,mean_h,max_h\n";
  double square = 0;
  for (std::size_t i = 0; const Profile& own : profiles) {
    table += csv_line(
        {grid.shown().length() * i++ / profiles.size(), 1 + own.lowest, 1 + own.mean, 1 + own.highest});
    square += own.square / profiles.size();
  }
  results.write("dents.csv", table);

  const double low = std::ranges::min(profiles, {}, &Profile::lowest).lowest,
               high = std::ranges::max(profiles, {}, &Profile::highest).highest;
  const auto streak_of = [](const Profile& own) {
    return std::sqrt(std::max(0.0, own.square - own.mean * own.mean));
  };
  // In a box no place is the last, so that is where it has faded most.
  const bool has_outlet = grid.has_outlet();
  const double streak = streak_of(!has_outlet       ? std::ranges::min(profiles, {}, streak_of)
                                  : grid.reversed() ? profiles.front()
                                                    : profiles.back());
  const Scales si(rig.plant.film);
  std::string text =
      fmt::format("The bias leaves steady dents, down to {} below the flat film and up to {} above it",
                  si.length_text(std::max(0.0, -low), 2), si.length_text(std::max(0.0, high), 2));
  if (grid.nz() > 1 && streak > 1e-6 * (high - low))
    text += fmt::format(", and streaks whose rms is {} {}", si.length_text(streak, 2),
                        has_outlet ? "at the outlet" : "or more");
  summary["steady"] = {
      {"explanation", text + ". They are no waves, so each rms of the waves leaves them out."},
      {"min_h", 1 + low},
      {"max_h", 1 + high},
      {"rms", std::sqrt(square)},
      {"streak_rms", streak}};
  summary["si"].update({{"dent_depth_m", -low * si.metres},
                        {"dent_rms_m", std::sqrt(square) * si.metres},
                        {"streak_rms_m", streak * si.metres}});
  if (std::max(-low, high) > shallow_dent) {
    results.monitor().warn(fmt::format(
        "the dents of actuators.bias reach {:.0f}% of the thickness, but designs and predictions are for "
        "the flat film; a run shows how far they hold",
        100 * std::max(-low, high)));
  }
}

}  // namespace stillfilm
