#include "report/summary.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/summary_file.hpp"
#include "report/text.hpp"

namespace stillfilm::report {

Summary::Summary(const std::filesystem::path& directory)
    : value_(std::make_shared<Json>(read_summary(directory))) {}

Summary Summary::part(const nlohmann::ordered_json& value) const {
  Summary result;
  if (!value.is_null()) result.value_ = {value_, &value};
  return result;
}

Summary Summary::operator[](const std::string& key) const {
  return value_ && value_->contains(key) ? part(value_->at(key)) : Summary();
}

std::vector<std::pair<std::string, Summary>> Summary::members() const {
  std::vector<std::pair<std::string, Summary>> result;
  if (!value_ || !value_->is_structured()) return result;
  for (auto item = value_->begin(); item != value_->end(); ++item) {
    result.emplace_back(value_->is_object() ? item.key() : "", part(*item));
  }
  return result;
}

std::optional<double> Summary::number() const {
  return value_ && value_->is_number() ? std::optional(value_->get<double>()) : std::nullopt;
}

std::string Summary::text(int digits) const {
  if (!value_) return "";
  if (value_->is_string()) return value_->get<std::string>();
  if (value_->is_number_float()) return readable(value_->get<double>(), digits);
  if (!value_->is_structured()) return value_->dump();
  constexpr size_t most_shown = 12;
  std::string list;
  size_t shown = 0;
  for (const auto& [key, item] : members()) {
    if (shown > 0) list += ", ";
    if (shown++ == most_shown) {
      list += fmt::format("… {} in all", value_->size());
      break;
    }
    list += (key.empty() ? "" : key + " = ") + item.text(digits);
  }
  const bool pair = value_->is_array() && value_->size() == 2 && value_->front().is_number();
  return pair ? "(" + list + ")" : value_->is_array() ? "[" + list + "]" : "{" + list + "}";
}

std::vector<std::pair<std::string, std::string>> Summary::flattened(const std::string& path) const {
  std::vector<std::pair<std::string, std::string>> rows;
  if (!value_) return rows;
  if (!value_->is_object()) return {{path, text(6)}};
  for (const auto& [key, member] : members()) {
    for (auto& row : member.flattened(path.empty() ? key : fmt::format("{}.{}", path, key))) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

}  // namespace stillfilm::report
