#include "physics/model.hpp"

#include <array>

#include "physics/linear_model.hpp"

namespace stillfilm {

extern const ModelKind navier_stokes_model, weighted_residual_model, benney_model;

// In the order of the enumeration Model.
constexpr std::array model_table = {&navier_stokes_model, &weighted_residual_model, &benney_model};

const ModelKind& kind_of(Model model) { return *model_table.at(std::size_t(model)); }

std::vector<std::string_view> model_names() {
  std::vector<std::string_view> names(model_table.size());
  std::ranges::transform(model_table, names.begin(), &ModelKind::name);
  return names;
}

std::unique_ptr<LinearModel> Plant::linear() const { return kind_of(model).linear(film, ny); }
StateLayout Plant::layout() const { return linear()->layout(); }

}  // namespace stillfilm
