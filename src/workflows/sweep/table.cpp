#include "workflows/sweep/table.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "case/text.hpp"
#include "case/write.hpp"
#include "io/csv_writer.hpp"
#include "storage/files.hpp"
#include "workflows/results.hpp"

namespace stillfilm {
namespace {

Json json_of_value(const Value& value) {
  if (value.kind == Value::Kind::integer) return value.integer;
  if (value.kind == Value::Kind::real && std::isfinite(value.real)) return value.real;
  if (value.kind == Value::Kind::text) return as_utf8(value.text);
  if (value.kind != Value::Kind::list) return toml_text(value);
  Json list = Json::array();
  for (const Value& item : value.items) list.push_back(json_of_value(item));
  return list;
}

// A listed case need not set every swept key; then the value in effect is shown.
Json swept_values(const SweepCatalogue& catalogue, int index) {
  const SweepPlan& plan = catalogue.plan();
  const Settings swept = plan.swept_at(index);
  Json values = Json::object();
  for (const std::string& key : plan.keys()) {
    Json& value = values[key];
    if (const auto given = std::ranges::find(swept, key, &Setting::key); given != swept.end()) {
      value = json_of_value(given->value);
    } else if (catalogue.entries()[index].fault.empty()) {
      const std::string text = value_of(plan.case_at(index), key);
      if (text != "unset") value = json_of_value(parse_toml("value = " + text, key).items[0]);
    }
  }
  return values;
}

Json sweep_row(const SweepCatalogue& catalogue, int index) {
  const SweepEntry& entry = catalogue.entries()[index];
  const std::string given_name = catalogue.plan().name_at(index);
  Json row = {{"name", given_name.empty() ? Json() : Json(as_utf8(given_name))},
              {"named", !given_name.empty()},
              {"values", swept_values(catalogue, index)},
              {"status", "pending"},
              {"verdict", "pending"},
              {"final_rms", nullptr},
              {"growth", nullptr},
              {"directory", as_utf8(entry.directory)},
              {"message", ""}};
  const auto failed = [&](const char* verdict, const std::string& message) {
    row.update({{"status", "failed"}, {"verdict", verdict}, {"message", as_utf8(message)}});
    return row;
  };
  if (!entry.fault.empty()) return failed("invalid", entry.fault);
  try {
    if (catalogue.finished(entry.directory)) {
      Json summary = read_summary(catalogue.root() / entry.directory);
      row.update(catalogue.command().row(summary, entry.model));
      row["status"] = "done";
    } else if (const auto file = catalogue.failure_file(entry.directory); std::filesystem::exists(file)) {
      return failed("failed", read_whole_file(file));
    }
  } catch (const Error& error) {
    return failed("failed", error.what());
  }
  return row;
}

// A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
CsvCell sweep_cell(const Json& value) {
  if (value.is_null()) return "";
  if (!value.is_string()) return value.dump();
  const auto& text = value.get_ref<const std::string&>();
  const bool formula = trimmed(text).find_first_of("=+-@") == 0 || text.find_first_of("\t\r\n") == 0;
  return formula ? "'" + text : text;
}

}  // namespace

Json sweep_section(const SweepCatalogue& catalogue, const std::string& study_name) {
  Json cases = Json::array();
  std::map<std::string, int> tally;
  for (int i = 0; i < catalogue.plan().size(); ++i) {
    cases.push_back(sweep_row(catalogue, i));
    ++tally[cases.back()["status"]];
  }
  return {{"command", catalogue.command().name},
          {"name", as_utf8(study_name)},
          {"keys", catalogue.plan().keys()},
          {"done", tally["done"]},
          {"failed", tally["failed"]},
          {"pending", tally["pending"]},
          {"cases", std::move(cases)}};
}

bool has_column(const Json& section, const std::string& column) {
  return std::ranges::any_of(section["cases"], [&](const Json& row) { return row.contains(column); });
}

std::string sweep_csv(const SweepCatalogue& catalogue, const Json& section) {
  std::vector<std::string> columns = {"verdict", "final_rms", "growth", "directory"};
  for (const std::string& column : catalogue.command().columns) columns.push_back(column);
  for (const std::string& column : catalogue.command().optional_columns) {
    if (has_column(section, column)) columns.push_back(column);
  }
  columns.insert(columns.end(), {"name", "message"});

  std::vector<CsvCell> header;
  for (const Json& key : section["keys"]) header.push_back(sweep_cell(key));
  header.insert(header.end(), columns.begin(), columns.end());
  std::string text = csv_line(header);
  for (const Json& row : section["cases"]) {
    std::vector<CsvCell> cells;
    for (const Json& value : row["values"]) cells.push_back(sweep_cell(value));
    for (const std::string& column : columns) cells.push_back(sweep_cell(row.value(column, Json())));
    text += csv_line(cells);
  }
  return text;
}

}  // namespace stillfilm
