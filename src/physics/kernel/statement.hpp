// The part of a model that is not arithmetic at points: its fields, and the terms that are linear in them.
//
// Each field has an equation F = 0, which goes by the field's symbol. A term that is added to q goes into the
// equation of q, and one that is added to q.x() is differentiated in x on its way there.
#pragma once

#include <compare>
#include <vector>

#include "physics/kernel/symbol.hpp"

namespace stillfilm {

/// weight ∂x^x ∂z^z ∂t^t of one state, input or output.
struct Monomial {
  enum class Of { state, input, output };

  Of of;
  int index;
  int x = 0, z = 0, t = 0;
  double weight = 1;

  friend auto operator<=>(const Monomial&, const Monomial&) = default;
};

/// A sum of them, in order. It is zero if it is empty.
using Expansion = std::vector<Monomial>;

/// A model is stated over its wall, with x downhill. In the laboratory each ∂t gains the wall's speed times
/// ∂x.
struct Frame {
  double wall_speed = 0;
  bool reversed = false;  ///< Whether the grid's x runs uphill.
};

class Statement {
 public:
  /// A linear term, with the equation or output that it belongs to.
  struct Term {
    Monomial row, value;
  };

  /// It starts with the field h.
  explicit Statement(std::vector<Input> inputs, Frame frame = {});

  /// A new field, as its departure from the flat film.
  Symbol field(std::string_view name, const std::vector<StateLayout::Component>& components, int parity = 1);
  /// A name for a sum. Reading it takes one transform, and a term that is added to it goes to each part.
  /// Those defined in a row are the components of the first.
  Symbol define(const Sum& sum);
  void add(Symbol row, const Sum& terms);

  const StateLayout& layout() const { return layout_; }
  const std::vector<Term>& linear_terms() const { return linear_terms_; }
  int quantities() const { return static_cast<int>(meanings_.size()); }
  Expansion expand(const Sum& sum) const;

 private:
  Symbol name(Expansion meaning);

  double sign_of(int order_in_x) const { return frame_.reversed && order_in_x % 2 == 1 ? -1 : 1; }

  Frame frame_;
  StateLayout layout_;
  std::vector<Expansion> meanings_;  // Of each quantity.
  std::vector<Term> linear_terms_;
};

}  // namespace stillfilm
