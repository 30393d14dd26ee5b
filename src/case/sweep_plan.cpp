#include "case/sweep_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/keys.hpp"
#include "case/limits.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr std::string_view sweep_prefix = "sweep.";

}  // namespace

SweepPlan::SweepPlan(std::string_view text, const std::vector<std::string>& overrides,
                     const std::filesystem::path& file) {
  Settings settings = parse_settings(text, file);
  for (const std::string& assignment : overrides) {
    Setting setting = parse_override(assignment);
    if (setting.key.starts_with(sweep_prefix)) {
      std::erase_if(settings, [&](const Setting& earlier) { return earlier.key == setting.key; });
      settings.push_back(std::move(setting));
    } else {
      require_known_key(setting);
      pinned_.push_back(std::move(setting));
    }
  }
  for (Setting& setting : settings) {
    if (setting.key == "sweep.command") {
      command_ = setting;
    } else if (setting.key == "sweep.cases") {
      add_listed_cases(setting);
    } else if (setting.key.starts_with(sweep_prefix)) {
      setting.key.erase(0, sweep_prefix.size());
      add_axis(setting);
    } else {
      require_known_key(setting);
      base_.push_back(setting);
    }
  }
  if (axes_.empty()) {
    throw InputError(
        fmt::format("{} sweeps nothing: a study needs a [sweep] table with lists such as "
                    "\"film.reynolds\" = [12, 20, 40], or [[sweep.cases]]",
                    file.string()));
  }
  for (const Setting& setting : pinned_) unsweep(setting);
  count_cases(file);
}

void SweepPlan::add_axis(const Setting& list) {
  require_known_key(list);
  if (list.value.kind != Value::Kind::list || list.value.items.empty()) {
    reject(list, "must be a list of one or more values to sweep");
  }
  Axis& axis = axes_.emplace_back();
  for (const Value& value : list.value.items) axis.push_back({"", {{list.key, value, list.file}}});
}

void SweepPlan::add_listed_cases(const Setting& list) {
  constexpr std::string_view shape = "must be one or more tables, each written [[sweep.cases]]";
  if (list.value.kind != Value::Kind::list || list.value.items.empty()) reject(list, shape);
  Axis& axis = axes_.emplace_back();
  for (const Value& table : list.value.items) {
    if (table.kind != Value::Kind::table) reject(list, shape);
    Choice& choice = axis.emplace_back();
    for (const Setting& setting : settings_in(table, list.file)) {
      if (setting.key == "name") {
        if (setting.value.kind != Value::Kind::text) reject(setting, "must be text in quotes");
        choice.name = setting.value.text;
      } else {
        require_known_key(setting);
        choice.settings.push_back(setting);
      }
    }
  }
}

void SweepPlan::unsweep(const Setting& pinned) {
  const auto is_pinned = [&](const Setting& swept) {
    return swept.key == pinned.key || are_rivals(swept.key, pinned.key);
  };
  for (Axis& axis : axes_) {
    for (Choice& choice : axis) std::erase_if(choice.settings, is_pinned);
  }
  std::erase_if(axes_, [](const Axis& axis) {
    return std::ranges::all_of(
        axis, [](const Choice& choice) { return choice.settings.empty() && choice.name.empty(); });
  });
}

void SweepPlan::count_cases(const std::filesystem::path& file) {
  double count = 1;
  for (const Axis& axis : axes_) {
    count *= static_cast<double>(axis.size());
    const auto earlier_keys = std::ssize(keys_);
    for (const Choice& choice : axis) {
      for (const Setting& setting : choice.settings) {
        const auto found = std::ranges::find(keys_, setting.key);
        if (found - keys_.begin() < earlier_keys)
          reject(setting, "is swept both in [sweep] and in [[sweep.cases]]");
        if (found == keys_.end()) keys_.push_back(setting.key);
      }
    }
  }
  if (count > limits::sweep_cases) {
    throw InputError(fmt::format("{}: [sweep] makes {:.0f} cases, over the limit of {}; split the study",
                                 file.string(), count, limits::sweep_cases));
  }
  size_ = static_cast<int>(count);
}

std::vector<const SweepPlan::Choice*> SweepPlan::choices_at(int index) const {
  std::vector<const Choice*> choices(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0;) {
    const int length = static_cast<int>(axes_[i].size());
    choices[i] = &axes_[i][index % length];
    index /= length;
  }
  return choices;
}

Settings SweepPlan::swept_at(int index) const {
  Settings swept;
  for (const Choice* choice : choices_at(index)) {
    swept.insert(swept.end(), choice->settings.begin(), choice->settings.end());
  }
  return swept;
}

Case SweepPlan::case_at(int index) const {
  return build_case(overridden(overridden(base_, swept_at(index)), pinned_));
}

std::string SweepPlan::name_at(int index) const {
  for (const Choice* choice : choices_at(index)) {
    if (!choice->name.empty()) return choice->name;
  }
  return "";
}

}  // namespace stillfilm
