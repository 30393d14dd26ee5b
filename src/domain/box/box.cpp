#include "domain/box/box.hpp"

#include <fmt/format.h>

#include "analysis/stability/oblique_waves.hpp"
#include "case/build.hpp"
#include "control/laws/steering.hpp"
#include "core/geometry.hpp"
#include "domain/span.hpp"

namespace stillfilm {

double Box::inside(double x, double length) const { return wrapped(x, length); }
int Box::column(int i, int nx) const { return i % nx; }
double Box::shortest(double distance, double length) const { return std::remainder(distance, length); }
Field Box::joined(const Field& values, int /*nx*/) const { return values; }

Spectrum Box::carried(const Spectrum& field, const FourierGrid& source, const FourierGrid& target) const {
  return target.resample(field, source);
}

Plant Box::prepared(const Plant& plant) const { return plant; }

DomainTraits Box::traits() const {
  return {.title = "a periodic domain",
          .ends = "periodic",
          .measure_key = "growth",
          .a_measure = "a growth",
          .spatial_caveat =
              "domain.ends is \"periodic\", but these results are for an open plate of the same size",
          .outlet_columns = 0,
          .assesses_design = false,
          .holds_travelling_waves = true};
}

std::string Box::measure_text(double measure, const Scales& si) const { return si.rate_text(measure); }
std::string Box::outcome_text(double measure, const Scales& si) const {
  return "the growth is " + si.rate_text(measure);
}
std::string Box::aim_text(double /*limit*/) const { return "the loop stays stable"; }

BeyondDomain Box::waves_beyond(const Plant& plant) const { return waves_beyond_domain(plant); }

// In 3D its modes have their own warnings.
std::string Box::span_caution(const Case& c) const {
  if (c.grid.nz > 1 || !states_width(c)) return "";
  return omitted_oblique_waves(plant_of(c), c.domain,
                               [grid = grid_of(c)](const SpatialWaves& waves, double l) {
                                 for (int n = 0; grid.k(n) < waves.cutoff(); n += 1 + n / 16) {
                                   if (waves.growth(grid.k(n), l) > neutral_growth) return true;
                                 }
                                 return false;
                               });
}

Resources Box::design_needs(const Case& c) const {
  const std::vector<Point> jets = actuator_positions(c);
  return {design_memory(plant_of(c).under(c.control.model), jets),
          2.0 * sizeof(double) * grid_of(c).field_size() * jets.size()};
}

double Box::assessment_memory(const Case& c) const { return ModalFilm::memory(plant_of(c)); }

DesignedLaw Box::design(const LawRequest& request, const Monitor& monitor) const {
  return kind_of(request.law).design(request, monitor);
}

DesignedLaw Box::law_to_store(const Case& c, const LawRequest& request, const Monitor& monitor) const {
  const LawKind& kind = kind_of(request.law);
  if (!kind.designed)
    monitor.warn(fmt::format("control.law = \"{}\" needs no design; this is the gain of \"lqr\"", kind.name));
  if (kind.reads_sensors || (kind.designed && has_target(c))) return steered_law(request, monitor);
  // A law that reads fields is no more than its gain, whatever the plant.
  return {.chain = open_chain(request.rig), .design = request.lqr_gain(monitor)};
}

}  // namespace stillfilm
