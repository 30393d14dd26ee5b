#include "physics/linear_model.hpp"

#include <algorithm>

#include "physics/kernel/packing.hpp"

namespace stillfilm {
namespace {

/// The derivative of each term by each value, on a uniform film.
Matrix flat_jacobian(const Kernel& kernel, const Packing& packing, const std::vector<double>& film) {
  const Places& places = packing.places;
  AlignedVector<Dual> on_film(places.values);
  for (std::size_t i = 0; i < packing.values.quantities.size(); ++i) {
    for (const Monomial& part : packing.values.quantities[i]) {
      if (part.index < std::ssize(film) && part.x + part.z + part.t == 0)
        on_film[i].value += part.weight * film[part.index];
    }
  }
  Matrix jacobian(places.terms, round_up(places.values, 4));
  for (int first = 0; first < places.values; first += 4) {
    AlignedVector<Dual> values = on_film, terms(places.terms);
    for (int lane = 0; lane < 4 && first + lane < places.values; ++lane)
      values[first + lane].change[lane] = 1;
    kernel.evaluate(places, values.data(), terms.data());
    for (int i = 0; i < places.terms; ++i) {
      for (int lane = 0; lane < 4; ++lane) jacobian(i, first + lane) = terms[i].change[lane];
    }
  }
  return jacobian;
}

std::vector<Complex> powers_of(Complex base, int count) {
  std::vector<Complex> powers(count, 1);
  for (int i = 1; i < count; ++i) powers[i] = powers[i - 1] * base;
  return powers;
}

}  // namespace

ModePencil ModePencil::leading(int states) const {
  return {mass.topLeftCorner(states, states),
          stiffness.topLeftCorner(states, states),
          input.topRows(states),
          input_rate.topRows(states),
          output.leftCols(states),
          feedthrough};
}

ModeSystem system_of(const ModePencil& pencil, int input) {
  const Eigen::Index n = pencil.mass.rows();
  ComplexMatrix right(n, n + 2);
  right.leftCols(n) = pencil.stiffness;
  right.col(n) = pencil.input.col(input);
  right.col(n + 1) = pencil.input_rate.col(input);
  if (!pencil.mass.isIdentity(0)) right = solve(pencil.mass, std::move(right));

  ModeSystem system{right.leftCols(n), right.col(n), pencil.output, pencil.feedthrough.col(input),
                    right.col(n + 1)};
  // h itself never jumps; the solve leaves round-off here.
  system.impulse[0] = 0;
  system.b += system.a.lazyProduct(system.impulse);
  system.d += system.c.lazyProduct(system.impulse);
  return system;
}

LinearModel::LinearModel(const Kernel& kernel, const std::vector<double>& film)
    : layout_(kernel.layout()), parities_(layout_.parities()) {
  const Packing packing(kernel, Rows::all(layout_), false);
  const Matrix jacobian = flat_jacobian(kernel, packing, film);
  // A column has few coefficients for each row, so a search finds one soonest.
  const int rows = states() + output_count;
  std::vector<std::vector<Coefficient>> sums(2L * layout_.components() * rows);
  const auto add = [&](const Monomial& row, const Monomial& value, double factor) {
    const Coefficient term{row.index, value.index + value.t * layout_.components(), row.x + value.x,
                           row.z + value.z, factor * row.weight * value.weight};
    std::vector<Coefficient>& own = sums[term.column * rows + term.row];
    const auto like =
        std::ranges::find_if(own, [&](const Coefficient& c) { return c.x == term.x && c.z == term.z; });
    if (like == own.end()) return own.push_back(term);
    like->weight += term.weight;
  };
  for (const auto& [row, value] : packing.linear_terms) add(row, value, 1);
  for (int j = 0; j < std::ssize(packing.values.quantities); ++j) {
    for (int i = 0; i < std::ssize(packing.terms.quantities); ++i) {
      if (jacobian(i, j) == 0) continue;
      for (const Monomial& row : packing.terms.quantities[i]) {
        for (const Monomial& value : packing.values.quantities[j]) add(row, value, jacobian(i, j));
      }
    }
  }
  for (const std::vector<Coefficient>& own : sums)
    coefficients_.insert(coefficients_.end(), own.begin(), own.end());
  for (const Coefficient& c : coefficients_) orders_ = std::max({orders_, c.x + 1, c.z + 1});
}

ModePencil LinearModel::pencil(Complex k, Complex l) const {
  const std::vector<Complex> of_k = powers_of(imaginary_unit * k, orders_),
                             of_l = powers_of(imaginary_unit * l, orders_);
  const int n = states(), inputs = layout_.input_count();
  ComplexMatrix all = ComplexMatrix::Zero(n + output_count, 2L * (n + inputs));
  for (const Coefficient& c : coefficients_) all(c.row, c.column) += c.weight * (of_k[c.x] * of_l[c.z]);
  return {.mass = all.block(0, n + inputs, n, n),
          .stiffness = -all.topLeftCorner(n, n),
          .input = -all.block(0, n, n, inputs),
          .input_rate = -all.topRightCorner(n, inputs),
          .output = all.bottomLeftCorner(output_count, n),
          .feedthrough = all.block(n, n, output_count, inputs)};
}

ComplexVector LinearModel::spectrum(Complex k, Complex l) const { return eigenvalues(mode(k, l).a); }

}  // namespace stillfilm
