#include "physics/model.hpp"

#include <array>

#include "physics/kernel/kernel.hpp"
#include "physics/linear_model.hpp"
#include "physics/transfer/scalar.hpp"

namespace stillfilm {

extern const ModelKind navier_stokes_model, weighted_residual_model, benney_model, second_order_model;

// In the order of the enumeration Model.
constexpr std::array model_table = {&navier_stokes_model, &weighted_residual_model, &benney_model,
                                    &second_order_model};

const ModelKind& kind_of(Model model) { return *model_table.at(std::size_t(model)); }

std::vector<std::string_view> model_names() {
  std::vector<std::string_view> names(model_table.size());
  std::ranges::transform(model_table, names.begin(), &ModelKind::name);
  return names;
}

bool ModelKind::carries(const Film& film) const { return has_marangoni || marangoni_of(film) == 0; }

std::string lack_of(Model model) {
  return "the " + name(model) +
         " model cannot carry the Marangoni stress of heat.marangoni or heat.tension_slope; use "
         "\"navier-stokes\"";
}

std::unique_ptr<LinearModel> ModelKind::linear(const Film& film, int ny, bool reversed) const {
  return std::make_unique<LinearModel>(*kernel(film, ny, {blowing_input()}, reversed));
}

std::shared_ptr<const Kernel> Plant::kernel() const {
  return kind_of(model).kernel(film, ny, inputs, grid.reversed());
}
double Plant::wall_temperature() const {
  double wall = 1;
  for (const Input& input : inputs)
    wall += input.footprint[0].load == Load::wall_temperature ? input.mean : 0;
  return wall;
}

Film Plant::like_film() const {
  Film like = without_liquid(film);
  if (like.heat) like.heat->marangoni *= wall_temperature();
  return like;
}

std::vector<double> Plant::uniform_film(double thickness) const {
  const StateLayout own = layout();
  std::vector<double> values(own.states());
  values[0] = thickness - 1;
  for (const Input& input : inputs) values.push_back(input.mean);
  // The first polynomial is s itself.
  if (const int first = own.find("T"); first >= 0) {
    const Scalar heat = scalars_of(film).front();
    values[first] = heat.steady_slope() - wall_temperature() * heat.steady_slope(thickness);
  }
  return values;
}

std::unique_ptr<LinearModel> Plant::linear() const {
  return std::make_unique<LinearModel>(*kernel(), uniform_film(1));
}
StateLayout Plant::layout() const { return kernel()->layout(); }

}  // namespace stillfilm
