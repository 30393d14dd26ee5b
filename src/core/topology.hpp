// What the numerics may ask of a domain, without knowing whether it is a periodic box or an open plate. The
// commands ask more, through the DomainKind that extends this. Both are answered in `domain`.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/types.hpp"
#include "stillfilm/film.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

class FilmEnds;
class FourierGrid;
struct DesignedLaw;
struct LawRequest;
struct Plant;
struct Rig;

class Topology {
 public:
  virtual ~Topology() = default;

  /// Its `domain_ends` in a stored file, where the default goes unsaid.
  virtual std::string_view stored_name() const = 0;

  /// The place in the domain that stands for x.
  virtual double inside(double x, double length) const = 0;
  /// The same for a column of points.
  virtual int column(int i, int nx) const = 0;
  /// The shortest way that amounts to `distance` along x.
  virtual double shortest(double distance, double length) const = 0;
  /// Rows of `nx` values, each made long enough for its ends to join up.
  virtual std::vector<double> joined(const std::vector<double>& values, int nx) const = 0;
  /// A spectrum of any domain, stretched to the length of `target`.
  virtual std::vector<Complex> carried(const std::vector<Complex>& field, const FourierGrid& source,
                                       const FourierGrid& target) const = 0;

  /// The plant as it is solved. Throws InputError if it cannot be.
  virtual Plant prepared(const Plant& plant) const = 0;
  /// The law that flattens the film. Throws InputError if it does not suit the domain.
  virtual DesignedLaw design(const LawRequest& request, const Monitor& monitor) const = 0;
  virtual std::unique_ptr<FilmEnds> ends_of(const Rig& rig) const = 0;
};

const Topology& topology_of(const Domain& domain);

}  // namespace stillfilm
