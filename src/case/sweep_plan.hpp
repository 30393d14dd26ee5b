// A study file: a case, and a [sweep] table that varies its keys. Each list is an axis, [[sweep.cases]] is
// one more, and the study is their product, with the last axis varying fastest.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/settings.hpp"

namespace stillfilm {

class SweepPlan {
 public:
  /// `text` is the content of `file`. An override holds for every case, and its key is no longer swept.
  /// Throws InputError for what is wrong with the study as a whole, such as an unknown key.
  SweepPlan(std::string_view text, const std::vector<std::string>& overrides,
            const std::filesystem::path& file);

  int size() const { return size_; }
  /// sweep.command, if it is given.
  const std::optional<Setting>& command() const { return command_; }
  /// The swept keys, in the order written.
  const std::vector<std::string>& keys() const { return keys_; }

  /// Throws InputError if this combination is not a valid case.
  Case case_at(int index) const;
  /// What this combination sets.
  Settings swept_at(int index) const;
  /// The name that [[sweep.cases]] gave it, if any.
  std::string name_at(int index) const;

 private:
  struct Choice {
    std::string name;
    Settings settings;
  };
  using Axis = std::vector<Choice>;

  void add_axis(const Setting& list);
  void add_listed_cases(const Setting& list);
  void unsweep(const Setting& pinned);
  void count_cases(const std::filesystem::path& file);
  std::vector<const Choice*> choices_at(int index) const;

  Settings base_;
  Settings pinned_;
  std::vector<Axis> axes_;
  std::vector<std::string> keys_;
  std::optional<Setting> command_;
  int size_ = 1;
};

}  // namespace stillfilm
