// A model's one statement of its equations, from which the residual, its derivatives and the linear model
// all follow. A model is a class with
//
//     Physics(const Film&, int ny, Statement&)     which names its fields and gives its linear terms
//     template <class Point> void at(Point& point) const
//
// where `at` reads point(symbol) and gives the other terms by point.add(symbol, value). It works on numbers
// of the type Point::Number, must ask for the same symbols whatever their values, and must not allocate.
#pragma once

#include <memory>

#include "physics/kernel/dual.hpp"
#include "physics/kernel/statement.hpp"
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
};

class Kernel {
 public:
  virtual ~Kernel() = default;

  const Statement& statement() const { return statement_; }
  const StateLayout& layout() const { return statement_.layout(); }
  virtual Usage usage() const = 0;

  /// Adds to the terms of `count` points, which lie one after another.
  virtual void evaluate(const Places& places, const Pack* values, Pack* terms, int count) const = 0;
  virtual void evaluate(const Places& places, const Dual* values, Dual* terms, int count) const = 0;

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
  void evaluate(const Places& places, const Pack* values, Pack* terms, int count) const override {
    vectorised_widely([&] { at_each(places, values, terms, count); });
  }
  void evaluate(const Places& places, const Dual* values, Dual* terms, int count) const override {
    vectorised([&] { at_each(places, values, terms, count); });
  }

 private:
  struct Listener {
    using Number = Pack;
    Pack operator()(Symbol symbol) {
      usage.read.push_back(symbol);
      return Pack{};
    }
    void add(Symbol symbol, const Pack& /*term*/) { usage.added.push_back(symbol); }

    Usage usage;
  };

  template <class Scalar>
  struct Point {
    using Number = Scalar;
    Number operator()(Symbol symbol) const { return values[of_value[symbol.code()]]; }
    void add(Symbol symbol, const Number& term) const { terms[of_term[symbol.code()]] += term; }

    const short *of_value, *of_term;
    const Number* values;
    Number* terms;
  };

  template <class Number>
  void at_each(const Places& places, const Number* values, Number* terms, int count) const {
    for (int i = 0; i < count; ++i, values += places.values, terms += places.terms) {
      Point<Number> point{places.of_value.data(), places.of_term.data(), values, terms};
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
