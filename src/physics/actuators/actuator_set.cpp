#include "physics/actuators/actuator_set.hpp"

#include <fmt/format.h>

#include "core/exponential.hpp"

namespace stillfilm {

std::array<double, 2> JetSize::sigmas(const FourierGrid& grid) const {
  if (!diameter) return {width * grid.shown().length() / (2 * pi), width * grid.width() / (2 * pi)};
  return {*diameter / diameter_of_sigma, *diameter / diameter_of_sigma};
}

Measure ActuatorGroup::measure(const FourierGrid& grid) const {
  return kind_of(kind).peak.value_or(slot || grid.nz() == 1 ? Measure::flow_per_span : Measure::flow);
}

double ActuatorGroup::volume(const FourierGrid& grid) const {
  const bool spans = slot || grid.nz() == 1;
  if (!dry()) return spans ? grid.width() : 1;
  const auto [along, beside] = size.sigmas(grid);
  return std::sqrt(2 * pi) * along * (spans ? grid.width() : std::sqrt(2 * pi) * beside);
}

Complex ActuatorGroup::across(const FourierGrid& grid, int m, double z) const {
  if (slot && m != 0) return 0;
  return volume(grid) / grid.width() * std::exp(-0.5 * std::pow(grid.l(m) * size.sigmas(grid)[1], 2)) *
         std::conj(grid.across(m, z));
}

double ActuatorGroup::worth(const FourierGrid& grid, const Film& film) const {
  const double k = FilmConstants(film).typical_wavenumber() / 4;
  return volume(grid) * kind_of(kind).as_blowing(film, shear, size.sigmas(grid)[0], k * k);
}

double ActuatorGroup::price(const FourierGrid& grid, const Film& film) const {
  return std::abs(worth(grid, film)) / std::sqrt(slot ? grid.width() : 1);
}

Complex ActuatorGroup::response(double interval, double frequency) const {
  return mean_exponential(Complex(0, frequency * interval)) / Complex(1, -frequency * lag) *
         std::polar(1.0, frequency * delay);
}

std::string section_of_group(int group) {
  return group == 0 ? "actuators" : fmt::format("actuators.{}", group + 1);
}

std::vector<Measure> ActuatorSet::measures(std::size_t jets, const FourierGrid& grid) const {
  std::vector<Measure> all(jets);
  for (long i = 0; Measure & measure : all) measure = of(i++).measure(grid);
  return all;
}

int ActuatorSet::movable() const {
  return static_cast<int>(
      std::ranges::find_if(groups, [](const ActuatorGroup& group) { return kind_of(group.kind).placed; }) -
      groups.begin());
}

bool ActuatorSet::biased() const {
  return std::ranges::any_of(groups, [](const ActuatorGroup& group) { return group.bias != 0; });
}

bool ActuatorSet::bounded() const {
  return std::ranges::any_of(groups,
                             [](const ActuatorGroup& group) { return std::isfinite(group.lowest()); });
}

bool ActuatorSet::adds_liquid() const { return !std::ranges::all_of(groups, &ActuatorGroup::dry); }

bool ActuatorSet::faulty() const {
  return !dead.empty() || std::ranges::count(groups, 1.0, &ActuatorGroup::strength) < count();
}

bool ActuatorSet::prompt() const {
  return largest(&ActuatorGroup::delay) == 0 &&
         std::ranges::count(groups, groups[0].lag, &ActuatorGroup::lag) == count();
}

bool ActuatorSet::steerable() const {
  return prompt() &&
         std::ranges::none_of(groups, [](const ActuatorGroup& group) { return bool(group.rate); });
}

ActuatorSet ActuatorSet::without_faults() const {
  ActuatorSet sound{groups, drives};
  for (ActuatorGroup& group : sound.groups) group.strength = 1;
  return sound;
}

ActuatorSet ActuatorSet::among(const std::vector<int>& jets) const {
  ActuatorSet some{groups};
  for (int i = 0; const int jet : jets) {
    if (!drives.empty()) some.drives.push_back(drives[jet]);
    if (std::ranges::count(dead, jet) > 0) some.dead.push_back(i);
    ++i;
  }
  return some;
}

std::vector<Input> ActuatorSet::connect(const FourierGrid& grid) {
  std::vector<Input> inputs = {blowing_input()};
  for (ActuatorGroup& group : groups) {
    const auto footprint = kind_of(group.kind).footprint;
    group.input = footprint != nullptr ? static_cast<int>(inputs.size()) : 0;
    if (footprint != nullptr)
      inputs.push_back({fmt::format("load{}", group.input), footprint(group.shear, group.size.sigmas(grid))});
  }
  return inputs;
}

std::string ActuatorSet::size_text(int group) const {
  const JetSize& size = groups[group].size;
  return fmt::format("{}.{} = {}", section_of_group(group), size.diameter ? "diameter" : "width",
                     size.diameter.value_or(size.width));
}

double added_flow(const ActuatorSet& actuators, long jets, const FourierGrid& grid) {
  double net = 0, gross = 0;
  for (long i = 0; i < jets; ++i) {
    const ActuatorGroup& group = actuators.of(i);
    const double flow = group.dry() ? 0 : group.bias * group.volume(grid);
    net += flow;
    gross += std::abs(flow);
  }
  return std::abs(net) > 1e-9 * gross ? net : 0;
}

}  // namespace stillfilm
