// A model's one statement of its equations, from which the residual, its derivatives and the linear model
// all follow. A model is a class with
//
//     Physics(const Film&, int ny, Statement&)     which names its fields and gives its linear terms
//     template <class Point> void at(Point& point) const
//
// where `at` reads point(symbol) and gives the other terms by point.add(symbol, value). It works on numbers
// of the type Point::Number, must ask for the same symbols whatever their values, and must not allocate.
// A costly model may read by point.across(symbol) what a planar film lacks, which has the type Point::Across.
#pragma once

#include <memory>

#include <algorithm>
#include "physics/kernel/dual.hpp"
#include "physics/kernel/statement.hpp"
#include "physics/kernel/zero.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// The symbols that a kernel reads, and those that it adds to.
struct Usage {
  std::vector<Symbol> read, added;
};

/// Where each symbol lies among the numbers of a point, by its code.
struct Places {
  std::vector<short> of_value, of_term;
  int values = 0, terms = 0;  ///< The numbers of a point.
  bool planar = false;
};

class Kernel {
 public:
  virtual ~Kernel() = default;

  const Statement& statement() const { return statement_; }
  const StateLayout& layout() const { return statement_.layout(); }
  virtual Usage usage() const = 0;

  /// Writes the terms of `count` points, whose values and terms each lie `pitch` apart. A point's terms may
  /// take the place of the last one's values.
  virtual void evaluate(const Places& places, const Pack* values, Pack* terms, int count,
                        std::ptrdiff_t pitch) const = 0;
  /// Of one point.
  virtual void evaluate(const Places& places, const Dual* values, Dual* terms) const = 0;

 protected:
  Kernel(std::vector<Input> inputs, Frame frame) : statement_(std::move(inputs), frame) {}

  Statement statement_;
};

template <class Physics>
class KernelOf final : public Kernel {
 public:
  KernelOf(const Film& film, int ny, std::vector<Input> inputs, bool reversed)
      : Kernel(std::move(inputs), {film.wall_speed, reversed}), physics_(film, ny, statement_) {}

  Usage usage() const override {
    Listener listener;
    physics_.at(listener);
    return listener.usage;
  }
  void evaluate(const Places& places, const Pack* values, Pack* terms, int count,
                std::ptrdiff_t pitch) const override {
    if (places.planar) return vectorised([&] { at_each<Zero>(places, values, terms, count, pitch); });
    vectorised_widely([&] { at_each<Pack>(places, values, terms, count, pitch); });
  }
  void evaluate(const Places& places, const Dual* values, Dual* terms) const override {
    vectorised([&] { at_each<Dual>(places, values, terms, 1, 0); });
  }

 private:
  struct Listener {
    using Number = Pack;
    using Across = Pack;
    Pack operator()(Symbol symbol) {
      usage.read.push_back(symbol);
      return Pack{};
    }
    Pack across(Symbol symbol) { return (*this)(symbol); }
    void add(Symbol symbol, const Pack& /*term*/) { usage.added.push_back(symbol); }

    Usage usage;
  };

  template <class Scalar, class Spanwise>
  struct Point {
    using Number = Scalar;
    using Across = Spanwise;
    Number operator()(Symbol symbol) const { return values[of_value[symbol.code()]]; }
    Across across(Symbol symbol) const { return as_across<Across>((*this)(symbol)); }
    void add(Symbol symbol, const Number& term) const { terms[of_term[symbol.code()]] += term; }
    void add(Symbol /*symbol*/, Zero /*term*/) const {}

    const short *of_value, *of_term;
    const Number* values;
    Number* terms;
  };

  template <class Across, class Number>
  void at_each(const Places& places, const Number* values, Number* terms, int count,
               std::ptrdiff_t pitch) const {
    for (int i = 0; i < count; ++i, values += pitch, terms += pitch) {
      std::fill_n(terms, places.terms, Number{});
      Point<Number, Across> point{places.of_value.data(), places.of_term.data(), values, terms};
      physics_.at(point);
    }
  }

  Physics physics_;
};

template <class Physics>
std::unique_ptr<Kernel> kernel_of(const Film& film, int ny, std::vector<Input> inputs, bool reversed) {
  return std::make_unique<KernelOf<Physics>>(film, ny, std::move(inputs), reversed);
}

}  // namespace stillfilm
