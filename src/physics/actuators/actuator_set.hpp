// What stands at a rig's jets: groups of like actuators. Each follows its commands as
//
//     command → dead time → rate limit → lag → amplitude = share × (bias + that).
#pragma once

#include <algorithm>
#include <functional>
#include <numbers>
#include <optional>
#include <span>

#include "physics/actuators/actuator_kind.hpp"
#include "physics/scales.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct JetSize {
  JetSize(double width, std::optional<double> diameter = {}, bool gaussian = false)
      : width(width), diameter(diameter), gaussian(gaussian) {}

  /// The standard deviations along x and z, as a Gaussian.
  std::array<double, 2> sigmas(const FourierGrid& grid) const;

  double width;                    ///< ω
  std::optional<double> diameter;  ///< The full width at half height. It takes the place of ω.
  bool gaussian;                   ///< Even without a diameter.
};

/// The full width at half height of a Gaussian, over its σ.
inline const double diameter_of_sigma = std::sqrt(8 * std::numbers::ln2);

struct ActuatorGroup {
  JetSize size = 0.1;
  Actuator kind = Actuator::wall_jet;
  bool slot = false;  ///< Across a three-dimensional film. On a plane one every jet is a slot anyway.
  double shear = 0;
  int input = 0;  ///< Among the plant's.
  double bias = 0;
  std::optional<double> limit = {}, rate = {};
  double lag = 0, delay = 0;
  double strength = 1;  ///< A fault, of which a design knows nothing.

  /// Whether it adds no liquid.
  bool dry() const { return kind_of(kind).peak.has_value(); }
  Measure measure(const FourierGrid& grid) const;
  /// The bounds of a command.
  double lowest() const { return std::max(-limit.value_or(HUGE_VAL), kind_of(kind).least) - bias; }
  double highest() const { return limit.value_or(HUGE_VAL) - bias; }

  /// The integral of its input over the wall, for a unit amplitude.
  double volume(const FourierGrid& grid) const;
  /// Its input in the mode m, integrated along x, for a unit amplitude at `z`. It is taken as a Gaussian.
  Complex across(const FourierGrid& grid, int m, double z) const;
  /// The flow through the wall that a unit amplitude is worth, in a wave that grows.
  double worth(const FourierGrid& grid, const Film& film) const;
  /// An amplitude costs as much as this many times a wall jet's. A slot costs as it does on a plane film.
  double price(const FourierGrid& grid, const Film& film) const;
  /// Its amplitude for commands that go as exp(−i frequency t), and are each held for an interval.
  Complex response(double interval, double frequency) const;
};

struct ActuatorSet;

/// The liquid that the bias of so many jets adds to the film. It is exactly 0 if their flows cancel.
double added_flow(const ActuatorSet& actuators, long jets, const FourierGrid& grid);

/// Such as "actuators" or "actuators.2", for a group that is counted from 0.
std::string section_of_group(int group);

/// The jets of a group follow one another, in the order of the groups.
struct ActuatorSet {
  std::vector<ActuatorGroup> groups = {{}};
  std::vector<int> drives = {};  ///< The group of each jet. Empty if there is only one.
  std::vector<int> dead = {};    ///< Jets, counted from 0. A design knows nothing of them.

  int count() const { return static_cast<int>(groups.size()); }
  int group_of(long jet) const { return drives.empty() ? 0 : drives[jet]; }
  const ActuatorGroup& of(long jet) const { return groups[group_of(jet)]; }
  double share(long jet) const { return std::ranges::count(dead, jet) > 0 ? 0 : of(jet).strength; }

  /// One group's part of a list with an entry for each jet.
  template <class Entry>
  std::span<Entry> part(int group, std::span<Entry> all) const {
    if (drives.empty()) return all;
    const auto [first, last] = std::equal_range(drives.begin(), drives.end(), group);
    return all.subspan(first - drives.begin(), last - first);
  }
  /// A value of its group for each of so many jets.
  template <class Value>
  std::vector<double> each(std::size_t jets, const Value& value) const {
    std::vector<double> values(jets);
    for (std::size_t i = 0; i < jets; ++i) values[i] = std::invoke(value, of(static_cast<long>(i)));
    return values;
  }
  std::vector<Measure> measures(std::size_t jets, const FourierGrid& grid) const;
  double largest(double ActuatorGroup::*value) const { return std::ranges::max(groups, {}, value).*value; }
  /// The time that the slowest takes to act.
  double latency() const { return largest(&ActuatorGroup::delay) + largest(&ActuatorGroup::lag); }

  /// The first group that has positions of its own, or count() if none has.
  int movable() const;
  bool biased() const;
  bool bounded() const;
  bool adds_liquid() const;
  bool faulty() const;
  /// Whether all have one lag, and none a dead time.
  bool prompt() const;
  /// Whether a law may steer them continuously: they are prompt, and have no rate limit.
  bool steerable() const;

  ActuatorSet without_faults() const;
  /// For some of its jets, in rising order.
  ActuatorSet among(const std::vector<int>& jets) const;
  /// Gives each group its input, and returns those of a plant with these actuators.
  std::vector<Input> connect(const FourierGrid& grid);
  /// Such as "actuators.width = 0.1".
  std::string size_text(int group) const;
};

}  // namespace stillfilm
