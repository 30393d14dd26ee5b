// What a model's arrays hold: the components of its fields, which are its states, and then its inputs.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "physics/input.hpp"

namespace stillfilm {

/// What every model tells of its film, whatever its states: h − 1, and the fluxes q − 2/3 and r over its
/// wall.
enum class Observable { h, q, r };
inline constexpr std::array<std::string_view, 3> output_names = {"h", "q", "r"};
inline constexpr int output_count = output_names.size();
inline int parity_of(Observable output) { return output == Observable::r ? -1 : 1; }

struct StateLayout {
  struct Component {
    double scale = 1;    ///< What a unit of it amounts to, as an rms of height or velocity.
    double of_flux = 0;  ///< Its value in a parabolic profile, for each unit of q.
    /// If its equation goes as inertia/h + viscosity/h³, the second over the first, as a rate. A model gives
    /// it for every state but h, or for none.
    double friction = 0;
  };
  struct NamedField {
    std::string_view name;
    int components = 1;  ///< Several are the polynomials across the depth.
    int parity = 1;      ///< −1 if it changes sign under the mirror z → −z.
  };

  /// h comes first, and the fields with a parity of −1 last.
  std::vector<NamedField> fields;
  std::vector<Component> of_state;
  std::vector<Input> inputs;

  int states() const { return static_cast<int>(of_state.size()); }
  int input_count() const { return static_cast<int>(inputs.size()); }
  int components() const { return states() + input_count(); }

  /// The first component of a field or an input, or −1 if there is none of this name.
  int find(std::string_view name) const {
    int component = 0;
    for (const NamedField& field : fields) {
      if (field.name == name) return component;
      component += field.components;
    }
    const auto input = std::ranges::find(inputs, name, &Input::name);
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
