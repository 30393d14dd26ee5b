#include "physics/kernel/packing.hpp"

#include <algorithm>
#include <map>
#include <optional>

namespace stillfilm {
namespace {

/// Drops the monomials that do not matter, and numbers the others as a Packing does.
class Selection {
 public:
  Selection(const StateLayout& layout, Rows rows, bool planar)
      : parities_(layout.parities()), states_(layout.states()), rows_(rows), planar_(planar) {}

  std::optional<Monomial> value(Monomial m) const {
    if (vanishes(m)) return std::nullopt;
    m.index += m.of == Monomial::Of::state ? 0 : states_;
    return m;
  }
  std::optional<Monomial> row(const Monomial& m) const {
    std::optional<Monomial> kept = value(m);
    if (kept) kept->index -= rows_.first;
    return kept && kept->index >= 0 && kept->index < rows_.count ? kept : std::nullopt;
  }

 private:
  bool vanishes(const Monomial& m) const {
    const int parity = m.of == Monomial::Of::state    ? parities_[m.index]
                       : m.of == Monomial::Of::output ? parity_of(Observable(m.index))
                                                      : 1;
    return planar_ && (m.z > 0 || parity < 0);
  }

  std::vector<int> parities_;
  int states_;
  Rows rows_;
  bool planar_;
};

Expansion slope_of(Expansion quantity) {
  for (Monomial& m : quantity) ++m.x;
  return quantity;
}

/// Fills `side`, and returns the place of each symbol. `keep` is one of Selection's.
template <class Keep>
std::vector<short> arrange(const Statement& statement, const std::vector<Symbol>& symbols, const Keep& keep,
                           Packing::Side& side) {
  constexpr short unplaced = -1;
  std::map<Expansion, short> places;
  std::vector<const short*> found;
  for (const Symbol symbol : symbols) {
    Expansion quantity;
    for (const Monomial& m : statement.expand(symbol)) {
      if (const std::optional<Monomial> kept = keep(m)) quantity.push_back(*kept);
    }
    found.push_back(quantity.empty() ? nullptr
                                     : &places.emplace(std::move(quantity), unplaced).first->second);
  }

  const auto append = [&](auto& entry) {
    entry.second = static_cast<short>(side.quantities.size());
    side.quantities.push_back(entry.first);
  };
  // In the map's order a quantity comes before its slope.
  for (auto& entry : places) {
    const auto slope = places.find(slope_of(entry.first));
    if (entry.second != unplaced || slope == places.end()) continue;
    append(entry);
    append(*slope);
    ++side.lines.sloped;
  }
  for (auto& entry : places) {
    if (entry.second == unplaced) append(entry);
  }
  side.quantities.resize(round_up(side.quantities.size(), 2));
  side.lines.paired = static_cast<int>(side.quantities.size()) / 2 - side.lines.sloped;

  std::vector<short> of_code(std::size_t{Symbol::codes} * statement.quantities(),
                             static_cast<short>(side.quantities.size()));
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    if (found[i] != nullptr) of_code[symbols[i].code()] = *found[i];
  }
  return of_code;
}

}  // namespace

Packing::Packing(const Kernel& kernel, Rows rows, bool planar) {
  const Statement& statement = kernel.statement();
  const Selection selection(kernel.layout(), rows, planar);
  Usage usage = kernel.usage();
  places.of_term = arrange(
      statement, usage.added, [&](const Monomial& m) { return selection.row(m); }, terms);
  usage.read.insert(usage.read.end(), {symbols::wave, symbols::wave.x()});
  if (terms.quantities.empty()) usage.read.clear();
  places.of_value = arrange(
      statement, usage.read, [&](const Monomial& m) { return selection.value(m); }, values);
  places.values = static_cast<int>(values.quantities.size()) + 1;
  places.terms = static_cast<int>(terms.quantities.size()) + 1;
  places.planar = planar;

  for (const Statement::Term& term : statement.linear_terms()) {
    const std::optional<Monomial> row = selection.row(term.row), value = selection.value(term.value);
    if (row && value) linear_terms.push_back({*row, *value});
  }
}

}  // namespace stillfilm
