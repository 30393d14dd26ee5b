// What a model's arrays hold: the components of its fields, which are its states, and then its inputs.
#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

namespace stillfilm {

struct StateLayout {
  struct NamedField {
    std::string_view name;
    int components = 1;  ///< Several are the polynomials across the depth.
    int parity = 1;      ///< −1 if it changes sign under the mirror z → −z.
  };

  /// h comes first.
  std::vector<NamedField> fields;
  std::vector<std::string_view> inputs = {"f"};

  int states() const {
    int count = 0;
    for (const NamedField& field : fields) count += field.components;
    return count;
  }
  int components() const { return states() + static_cast<int>(inputs.size()); }

  /// The first component of a field or an input, or −1 if there is none of this name.
  int find(std::string_view name) const {
    int component = 0;
    for (const NamedField& field : fields) {
      if (field.name == name) return component;
      component += field.components;
    }
    const auto input = std::ranges::find(inputs, name);
    return input == inputs.end() ? -1 : component + static_cast<int>(input - inputs.begin());
  }
  bool has(std::string_view name) const { return find(name) >= 0; }
  bool has_depth() const { return states() > std::ssize(fields); }

  /// Of each state.
  std::vector<int> parities() const {
    std::vector<int> all;
    for (const NamedField& field : fields) all.insert(all.end(), field.components, field.parity);
    return all;
  }

  /// The states that mean the same in both layouts, as (here, there). The polynomials form a hierarchy, so
  /// the first few carry over to any other number of them.
  std::vector<std::pair<int, int>> shared_with(const StateLayout& other) const {
    std::vector<std::pair<int, int>> pairs;
    for (const NamedField& field : fields) {
      const auto theirs = std::ranges::find(other.fields, field.name, &NamedField::name);
      for (int j = 0; theirs != other.fields.end() && j < std::min(field.components, theirs->components);
           ++j) {
        pairs.emplace_back(find(field.name) + j, other.find(field.name) + j);
      }
    }
    return pairs;
  }
};

}  // namespace stillfilm
