#include "commands/summary_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace stillfilm {
namespace {

std::size_t shown_width(const std::string& text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

std::string wrapped(const std::string& prose) {
  constexpr std::size_t line_width = 100;
  std::istringstream words(prose);
  std::string text;
  std::string line = " ";
  for (std::string word; words >> word; line += ' ' + word) {
    if (shown_width(line) + shown_width(word) >= line_width) text += std::exchange(line, " ") + '\n';
  }
  return text + line + '\n';
}

std::string si_text(const Json& summary) {
  if (!summary.contains("si")) return "";
  std::vector<std::string> keys;
  for (const auto& entry : summary["si"].items()) {
    if (entry.value().is_primitive()) keys.push_back(entry.key());
  }
  return section_text("In SI units", summary["si"], keys);
}

}  // namespace

std::string table_text(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], shown_width(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line = "    ";
    for (std::size_t i = 0; i < row.size(); ++i)
      line += row[i] + std::string(widths[i] + 2 - shown_width(row[i]), ' ');
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string value_text(const Json& value, int digits) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return fmt::format("{:.{}g}", value.get<double>(), digits);
  if (value.is_null()) return "-";
  if (!value.is_array()) return value.dump();
  std::string items;
  for (const Json& item : value) items += (items.empty() ? "" : ", ") + value_text(item, digits);
  return value.empty() ? "none" : "[" + items + "]";
}

std::string section_text(const std::string& title, const Json& section,
                         const std::vector<std::string>& keys) {
  if (!section.is_object()) return "";
  std::string text =
      title + (section.contains("verdict") ? ": " + value_text(section["verdict"]) : "") + '\n';
  for (const char* prose : {"explanation", "message"}) {
    if (section.contains(prose)) text += wrapped(value_text(section[prose]));
  }
  std::vector<std::vector<std::string>> rows;
  for (const std::string& key : keys) {
    if (section.contains(key)) rows.push_back({key, value_text(section[key])});
  }
  return text + table_text(rows);
}

Json entries_of(Json& section, const std::vector<std::string>& keys) {
  Json entries;
  for (const std::string& key : keys) entries[key] = section[key];
  return entries;
}

void add_if_present(Json& row, const Json& section, const std::string& key) {
  if (section.contains(key)) row[key] = section[key];
}

std::string design_text(const Json& summary) {
  return section_text("Design", summary.value("design", Json()),
                      {"model", "actuators", "method", "taps", "zeroing_time", "flow_range",
                       "riccati_residual", "uncontrollable_modes", "seconds"}) +
         section_text(
             "Estimator", summary.value("estimator", Json()),
             {"sensors", "interval", "delay", "states", "riccati_residual", "unseen_modes", "seconds"}) +
         section_text("Target", summary.value("target", Json()), {"error", "area_gain", "pumping"});
}

std::string closed_loop_text(const Json& summary) {
  return section_text("Predicted closed loop", summary.value("closed_loop", Json()),
                      {"growth", "mode", "expected_outlet_rms", "expected_open_loop_outlet_rms"});
}

std::string transfer_text(const Json& summary) {
  const Json transfer = summary.value("transfer", Json::object());
  const std::vector<std::string> keys = {"enhancement",    "nusselt", "sherwood", "error",
                                         "sampling_error", "outlet",  "mean"};
  return section_text("Heat", transfer.value("heat", Json()), keys) +
         section_text("Solute", transfer.value("solute", Json()), keys);
}

void add_enhancements(Json& row, const Json& summary) {
  const Json transfer = summary.value("transfer", Json::object());
  for (const auto& section : transfer.items())
    row[section.key() + "_enhancement"] = section.value()["enhancement"];
}

Outcome outcome_of(const Json& summary, const std::string& text, const Destination& to) {
  std::string stored;
  if (!to.directory.empty()) {
    const std::filesystem::path page = to.directory / "report.html";
    stored = to.report && std::filesystem::exists(page) ? "Report: " + page.string()
                                                        : "Results: " + to.directory.string();
    stored += '\n';
  }
  return {summary.dump(2) + '\n', text + si_text(summary) + stored};
}

}  // namespace stillfilm
