#include "case/limits.hpp"
#include "case/text.hpp"
#include "cli/summary_text.hpp"

namespace stillfilm::cli {
namespace {

Mode parse_mode(const std::string& text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string::npos)
    throw InputError("--mode " + excerpt(text) + ": must be N,M, as in --mode 1,0");
  const auto number = [](const std::string& part) {
    return static_cast<int>(whole_number_for("--mode", part, -limits::grid_side, limits::grid_side));
  };
  return {number(text.substr(0, comma)), number(text.substr(comma + 1))};
}

std::string modes_text(const Json& modes, std::size_t most) {
  if (modes.empty()) return "";
  std::vector<std::vector<std::string>> rows = {{"mode", "growth", "frequency"}};
  for (std::size_t i = 0; i < std::min(modes.size(), most); ++i) {
    const Json& entry = modes[i];
    rows.push_back(
        {value_text(entry["mode"]), value_text(entry["growth"], 7), value_text(entry["frequency"], 7)});
  }
  return table_text(rows) + (modes.size() > most ? "    …and more, which --json lists\n" : "");
}

Outcome execute_stability(const Arguments& arguments, const Monitor& monitor) {
  std::vector<Mode> modes;
  if (arguments.has("--mode")) {
    for (const std::string& text : arguments.options.at("--mode")) modes.push_back(parse_mode(text));
  }
  const Json summary = stability_command(case_of(arguments, monitor), modes, arguments.to, monitor);
  std::string text;
  for (const auto& model : summary["stability"].items()) {
    if (!model.value().is_object()) continue;
    text += section_text(model.key(), model.value(), {});
    text += modes_text(model.value()["modes"], std::max<std::size_t>(modes.size(), 12));
  }
  return outcome_of(summary, text, arguments.to);
}

}  // namespace

Command stability() {
  return {.name = "stability",
          .help = "List each model's unstable modes, and the actuator rows they need",
          .options = {{"--mode", "N,M", "Give this mode's eigenvalue, stable or not; repeatable"}},
          .execute = execute_stability};
}

}  // namespace stillfilm::cli
