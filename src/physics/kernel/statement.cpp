#include "physics/kernel/statement.hpp"

#include <algorithm>
#include <stdexcept>

namespace stillfilm {

Statement::Statement(std::vector<Input> inputs, Frame frame)
    : frame_(frame), layout_{.inputs = std::move(inputs)} {
  const Symbol h = field("h", {{}});
  linear_terms_.push_back({{Monomial::Of::output, 0}, expand(h).front()});
  for (int i = 1; i < output_count; ++i) name({{Monomial::Of::output, i}});
  for (int i = 0; i < load_count; ++i) name({});
  for (int i = 0; i < layout_.input_count(); ++i) {
    for (const auto& [load, weight, x, z] : layout_.inputs[i].footprint) {
      if ((load == Load::shear_z) != (z % 2 == 1))
        throw std::logic_error("an input's footprint must look the same in the mirror");
      meanings_[symbols::symbol_of(load).quantity()].push_back(
          {Monomial::Of::input, i, x, z, 0, sign_of(x) * weight});
    }
  }
}

Symbol Statement::name(Expansion meaning) {
  meanings_.push_back(std::move(meaning));
  return Symbol::of_quantity(quantities() - 1);
}

Symbol Statement::field(std::string_view field_name, const std::vector<StateLayout::Component>& components,
                        int parity) {
  const Symbol first = Symbol::of_quantity(quantities());
  layout_.fields.push_back({field_name, static_cast<int>(components.size()), parity});
  for (const StateLayout::Component& component : components) {
    name({{Monomial::Of::state, layout_.states()}});
    layout_.of_state.push_back(component);
  }
  return first;
}

Symbol Statement::define(const Sum& sum) { return name(expand(sum)); }

void Statement::add(Symbol row, const Sum& terms) {
  for (const Monomial& into : expand(row)) {
    for (const Monomial& value : expand(terms)) linear_terms_.push_back({into, value});
  }
}

Expansion Statement::expand(const Sum& sum) const {
  Expansion all;
  for (const auto& [weight, symbol] : sum.parts) {
    for (const Monomial& m : meanings_.at(symbol.quantity())) {
      all.push_back({m.of, m.index, m.x + symbol.order_in_x(), m.z + symbol.order_in_z(),
                     m.t + symbol.order_in_t(), sign_of(symbol.order_in_x()) * weight * m.weight});
      if (symbol.order_in_t() == 0) continue;
      Monomial carried = all.back();
      --carried.t;
      ++carried.x;
      carried.weight *= sign_of(1) * frame_.wall_speed;
      all.push_back(carried);
    }
  }
  std::erase_if(all, [](const Monomial& m) { return m.weight == 0; });
  std::ranges::sort(all);
  return all;
}

}  // namespace stillfilm
