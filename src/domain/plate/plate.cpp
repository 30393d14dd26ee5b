#include "domain/plate/plate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "analysis/stability/oblique_waves.hpp"
#include "case/build.hpp"
#include "control/laws/steering.hpp"
#include "domain/span.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {

double Plate::inside(double x, double length) const { return std::clamp(x, 0.0, length); }
int Plate::column(int i, int nx) const { return std::min(i, nx - 1); }
double Plate::shortest(double distance, double /*length*/) const { return distance; }

// Each row is followed by its mirror image.
Field Plate::joined(const Field& values, int nx) const {
  Field both;
  for (auto row = values.begin(); row != values.end(); row += nx) {
    both.insert(both.end(), row, row + nx);
    std::reverse_copy(row, row + nx, std::back_inserter(both));
  }
  return both;
}

Spectrum Plate::carried(const Spectrum& field, const FourierGrid& source, const FourierGrid& target) const {
  return onto_plate(field, source, target);
}

Plant Plate::prepared(const Plant& plant) const { return as_open_plate(plant); }

DomainTraits Plate::traits() const {
  return {.title = "an open plate",
          .ends = "open",
          .measure_key = "outlet_ratio",
          .a_measure = "an outlet ratio",
          .margins_hint =
              " At a ratio of 1 the law merely does no harm: give --outlet-ratio for the margins within "
              "which the outlet stays calm.",
          .outlet_columns = 2,
          .assesses_design = true,
          .bulk_key = "outlet"};
}

std::string Plate::measure_text(double measure, const Scales& /*si*/) const {
  return fmt::format("{:.3g}", measure);
}

std::string Plate::outcome_text(double measure, const Scales& si) const {
  return std::isfinite(measure) ? "the outlet ratio is " + measure_text(measure, si) : "the plate oscillates";
}

std::string Plate::aim_text(double limit) const {
  return fmt::format("the outlet ratio stays below {:g}", limit);
}

BeyondDomain Plate::waves_beyond(const Plant& /*plant*/) const { return {}; }

std::string Plate::span_caution(const Case& c) const {
  if (c.grid.nz == 1 && !states_width(c)) return "";
  return omitted_oblique_waves(plant_of(c), c.domain, [](const SpatialWaves& waves, double l) {
    return waves.growth_against(0, l) > neutral_growth;
  });
}

// Its filters are small beside a run.
Resources Plate::design_needs(const Case& /*c*/) const { return {}; }
double Plate::assessment_memory(const Case& /*c*/) const { return 0; }

DesignedLaw Plate::design(const LawRequest& request, const Monitor& monitor) const {
  const LawKind& kind = kind_of(request.law);
  if (kind.design_on_plate) return kind.design_on_plate(request, monitor);
  throw InputError(
      fmt::format("control.law = \"{}\": conflicts with domain.ends = \"open\". This law is designed to "
                  "stabilise waves that come round again, but a plate carries them away, and its task is to "
                  "cancel them as they pass. Use \"lqg\", with sensors upstream of the jets",
                  kind.name));
}

DesignedLaw Plate::law_to_store(const Case& c, const LawRequest& request, const Monitor& monitor) const {
  if (!kind_of(c.control.law).designed) {
    throw InputError(
        fmt::format("control.law = \"{}\": needs no design. On an open plate, design takes control.law = "
                    "\"lqg\" and point sensors",
                    name(c.control.law)));
  }
  return steered_law(request, monitor);
}

}  // namespace stillfilm
