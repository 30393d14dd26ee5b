#include "report/sweep_cases.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "report/figure.hpp"

namespace stillfilm::report {
namespace {

std::string axis_title(const std::string& key) {
  static const std::map<std::string, std::string> symbols = {
      {"film.reynolds", "Re"},         {"film.capillary", "Ca"},  {"film.angle_deg", "θ"},
      {"domain.length", "length"},     {"domain.width", "width"}, {"actuators.grid", "grid"},
      {"actuators.stagger", "stagger"}};
  return symbols.contains(key) ? symbols.at(key) : key;
}

bool is_pair(const Summary& value) {
  const auto parts = value.members();
  return parts.size() == 2 && parts[0].second.number() && parts[1].second.number();
}

SweepAxis axis_of(const std::string& title, const std::vector<Summary>& values) {
  SweepAxis axis{title};
  std::map<std::string, int> places;
  for (const Summary& value : values) {
    const std::string text =
        !value           ? "default"
        : is_pair(value) ? value.members()[0].second.text(6) + " × " + value.members()[1].second.text(6)
                         : value.text(6);
    const auto [place, fresh] = places.emplace(text, places.size());
    axis.place.push_back(place->second);
    if (!fresh) continue;
    axis.values.push_back(text);
    if (const auto number = value.number()) axis.numbers.push_back(*number);
  }
  if (axis.numbers.size() != axis.values.size()) axis.numbers.clear();
  return axis;
}

std::vector<SweepAxis> telling_axes(const Summary& sweep, const std::vector<SweptCase>& cases) {
  std::vector<SweepAxis> axes;
  std::vector<Summary> last_values;
  std::vector<std::vector<int>> places(cases.size());
  size_t told_apart = 1;
  for (const auto& [none, key] : sweep["keys"].members()) {
    std::vector<Summary> values;
    values.reserve(cases.size());
    for (const SweptCase& swept : cases) values.push_back(swept.entry["values"][key.text()]);
    SweepAxis axis = axis_of(axis_title(key.text()), values);
    for (std::string& value : axis.values) value += key.text() == "film.angle_deg" ? "°" : "";
    for (size_t i = 0; i < cases.size(); ++i) places[i].push_back(axis.place[i]);
    const size_t distinct = std::set(places.begin(), places.end()).size();
    if (distinct <= told_apart) continue;
    told_apart = distinct;
    axes.push_back(std::move(axis));
    last_values = std::move(values);
  }
  if (axes.size() != 1 || !std::ranges::all_of(last_values, is_pair)) return axes;
  std::vector<SweepAxis> halves;
  for (const char* direction : {" in x", " in z"}) {
    std::vector<Summary> values = last_values;
    for (Summary& value : values) value = value.members()[halves.size()].second;
    halves.push_back(axis_of(axes[0].title + direction, values));
  }
  const bool full = halves[0].values.size() * halves[1].values.size() == told_apart;
  return full && halves[0].values.size() > 1 && halves[1].values.size() > 1 ? halves : axes;
}

}  // namespace

SweepCases::SweepCases(const std::filesystem::path& directory, const Summary& sweep) {
  std::vector<Summary> names;
  for (const auto& [none, entry] : sweep["cases"].members()) {
    const std::filesystem::path folder = directory / entry["directory"].text();
    cases.push_back(
        {entry, "", "", folder, entry["status"].text() == "done" && exists(folder / "summary.json")});
    if (entry["name"]) names.push_back(entry["name"]);
  }
  axes = telling_axes(sweep, cases);
  const SweepAxis by_name = axis_of("", names);
  const bool named = by_name.values.size() == cases.size();
  const bool no_map = axes.size() > 1 && axes[0].values.size() * axes[1].values.size() != cases.size();
  if (named && (no_map || (axes.size() == 1 && axes[0].numbers.empty()))) axes = {by_name};

  const bool two_way =
      axes.size() == 2 && axes[0].values.size() <= colour_count && axes[1].values.size() <= dash_count;
  for (int i = 0; i < static_cast<int>(cases.size()); ++i) {
    cases[i].style =
        two_way ? line_style(axes[0].place[i], axes[1].place[i]) : line_style(i, i / colour_count);
    std::string label = cases[i].entry["name"].text();
    for (const SweepAxis& axis : axes) {
      if (named) break;
      label += fmt::format("{}{} = {}", label.empty() ? "" : ", ", axis.title, axis.values[axis.place[i]]);
    }
    cases[i].label = label.empty() ? fmt::format("case {}", i + 1) : label;
  }
}

}  // namespace stillfilm::report
