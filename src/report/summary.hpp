#pragma once

#include <filesystem>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace stillfilm::report {

/// A part of summary.json. A part that is not there is empty, so that a page can leave out what it lacks.
class Summary {
 public:
  Summary() = default;
  explicit Summary(const std::filesystem::path& directory);

  explicit operator bool() const { return value_ != nullptr; }
  Summary operator[](const std::string& key) const;
  /// The members of an object, or the items of a list with empty keys.
  std::vector<std::pair<std::string, Summary>> members() const;
  std::optional<double> number() const;
  /// For reading: a string as it is, numbers rounded, and a list of two numbers, such as a mode, as (n, m).
  std::string text(int digits = 3) const;
  /// Each value under its dotted path.
  std::vector<std::pair<std::string, std::string>> flattened(const std::string& path = "") const;

 private:
  Summary part(const nlohmann::ordered_json& value) const;

  std::shared_ptr<const nlohmann::ordered_json> value_;
};

}  // namespace stillfilm::report
