#include "case/units.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "case/quantity_text.hpp"
#include "case/text.hpp"
#include "core/fork.hpp"

namespace stillfilm {
namespace {

struct DimensionFacts {
  const char* name;
  const char* si_unit;
  const char* example;
  double bare = 1;  // One bare unit, in the SI unit.
  bool needs_liquid = false;
};

/// For each Measure: an amplitude, the same over a height, and over a time.
constexpr std::array<std::array<DimensionFacts, 3>, measure_count> amplitude_facts = {
    {{{{"a volume flow", "m3/s", "5 ml/min"},
       {"a jet's flow over a height", "m2/s", "5 ml/min/mm"},
       {"a flow over a time", "m3/s2", "5 ml/min/s"}}},
     {{{"a flow per unit of span, since each jet is a slot, as grid.nz = 1 makes it", "m2/s", "5 ml/min/cm"},
       {"a jet's flow over a height", "m/s", "5 mm/s"},
       {"a flow per unit of span over a time", "m2/s2", "5 ml/min/cm/s"}}},
     {{{"a pressure", "Pa", "2 Pa"},
       {"a pressure over a height", "Pa/m", "0.2 Pa/um"},
       {"a pressure over a time", "Pa/s", "50 Pa/s"}}},
     {{{"a rise in temperature", "K", "2 K"},
       {"a rise in temperature over a height", "K/m", "0.2 K/um"},
       {"a rise in temperature over a time", "K/s", "50 K/s"}}}}};

DimensionFacts facts_of(Dimension dimension, const Scales& scales, Measure measure) {
  using enum Dimension;
  const auto of_amplitude = [&](int which, double over) {
    if (measure == Measure::temperature && scales.known() && !(scales.kelvins > 0))
      throw WrongUnit("a unit needs heat.wall_temperature, and a lower heat.gas_temperature");
    DimensionFacts facts = amplitude_facts.at(std::size_t(measure)).at(which);
    facts.bare = scales.unit(measure) / over;
    facts.needs_liquid = true;
    return facts;
  };
  switch (dimension) {
    case length:
      return {"a length", "m", "2 mm", scales.metres, true};
    case time:
      return {"a time", "s", "20 ms", scales.seconds, true};
    case frequency:
      return {"a frequency", "rad/s", "4.5 Hz", 1 / scales.seconds, true};
    case speed:
      return {"a speed", "m/s", "2 um/min", scales.metres / scales.seconds, true};
    case amplitude:
      return of_amplitude(0, 1);
    case amplitude_per_height:
      return of_amplitude(1, scales.metres);
    case amplitude_per_time:
      return of_amplitude(2, scales.seconds);
    case density:
      return {"a density", "kg/m3", "998 kg/m3"};
    case viscosity:
      return {"a dynamic viscosity, or a kinematic one", "Pa s", "1 mPa s"};
    case kinematic_viscosity:
      return {"a kinematic viscosity", "m2/s", "6.3 cSt"};
    case surface_tension:
      return {"a surface tension", "N/m", "72 mN/m"};
    case thickness:
      return {"a length", "m", "0.2 mm"};
    case flow_rate:
      return {"a flow per unit of span", "m2/s", "0.5 l/min/m"};
    case gravity:
      return {"an acceleration", "m/s2", "9.81 m/s2"};
    case radians:
      return {"an angle", "rad", "30 deg"};
    case degrees:
      return {"an angle", "degree", "30 deg"};
    case clock_time:
      return {"a time", "s", "10 min"};
    case heat_transfer:
      if (scales.conductance == 0)
        throw WrongUnit("a unit needs a real liquid with heat.conductivity; or give a bare Biot number");
      return {"a coefficient of heat transfer", "W/m2/K", "50 W/m2/K", scales.conductance};
    case conductivity:
      return {"a thermal conductivity", "W/m/K", "0.6 W/m/K"};
    case heat_capacity:
      return {"a specific heat capacity", "J/kg/K", "4.18 kJ/kg/K"};
    case latent_heat:
      return {"a heat for each unit of mass", "J/kg", "2260 kJ/kg"};
    case tension_slope:
      return {"a surface tension over a temperature", "N/m/K", "-0.15 mN/m/K"};
    case per_kelvin:
      return {"a share for each unit of temperature", "1/K", "-0.024 1/K"};
    case diffusivity:
      return {"a diffusivity", "m2/s", "2e-9 m2/s"};
    case temperature:
    case schedule:
    case none:
      break;
  }
  throw WrongUnit("must be a bare number, for it has no unit");
}

std::mutex udunits_mutex;
[[maybe_unused]] const bool udunits_survives_fork = hold_across_fork<udunits_mutex>();

/// The library keeps its state in globals, and reads numbers by the locale.
class UnitSystem {
 public:
  using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

  UnitSystem()
      : lock_(udunits_mutex),
        earlier_(uselocale(plain_locale())),
        handler_(ut_set_error_message_handler(ut_ignore)) {}
  UnitSystem(const UnitSystem&) = delete;
  UnitSystem& operator=(const UnitSystem&) = delete;
  ~UnitSystem() {
    ut_set_error_message_handler(handler_);
    uselocale(earlier_);
  }

  /// Null if it is no unit.
  Unit parse(const std::string& text) const {
    static const ut_system* const system = load();
    return {ut_parse(system, text.c_str(), UT_UTF8), ut_free};
  }

  /// The library counts angles as numbers, but keeps the radian in a unit's definition.
  int radians_in(const Unit& unit) const {
    std::string text(256, 0);
    ut_format(unit.get(), text.data(), text.size() - 1, UT_ASCII | UT_DEFINITION);
    const std::size_t at = text.find("rad");
    if (at == std::string::npos) return 0;
    const long power = std::strtol(&text[at + 3], nullptr, 10);
    return power == 0 ? 1 : static_cast<int>(power);
  }

  /// How many of `other` one `unit` is. Empty unless the two measure the same thing, but for angles.
  std::optional<double> size_in(const Unit& unit, const char* other) const {
    const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
        unit ? ut_get_converter(unit.get(), parse(other).get()) : nullptr, cv_free);
    const double size = converter ? cv_convert_double(converter.get(), 1) : NAN;
    // It also converts a unit into its reciprocal.
    if (!(size > 0) || std::abs(cv_convert_double(converter.get(), 2) / size - 2) > 1e-9) return std::nullopt;
    return size;
  }

 private:
  static locale_t plain_locale() {
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    return plain;
  }

  /// The copy of the table that a wheel carries, unless the user names another. Empty outside a wheel.
  static std::string carried_table() {
    Dl_info binary{};
    if (std::getenv("UDUNITS2_XML_PATH") != nullptr || dladdr(&udunits_mutex, &binary) == 0) return "";
    // The module is in stillfilm/, and the program in a folder beside that.
    std::error_code absent;
    for (const char* file : {binary.dli_fname, "/proc/self/exe"}) {
      const auto table =
          std::filesystem::canonical(file, absent).parent_path() / "../stillfilm/udunits/udunits2.xml";
      if (!absent && std::filesystem::exists(table, absent)) return table;
    }
    return "";
  }

  static const ut_system* load() {
    const std::string carried = carried_table();
    const ut_system* system = ut_read_xml(carried.empty() ? nullptr : carried.c_str());
    if (system == nullptr) {
      ut_status status = UT_SUCCESS;
      throw IoError(
          fmt::format("cannot read the table of units, {}; install UDUNITS-2, or set UDUNITS2_XML_PATH",
                      ut_get_path_xml(nullptr, &status)));
    }
    for (const auto& [name, meaning] : {std::pair("deg", "degree"),
                                        {"thou", "mil"},
                                        {"lpm", "l/min"},
                                        {"mPas", "mPa s"},
                                        {"Pas", "Pa s"},
                                        {"cP", "mPa s"},
                                        {"dyn", "dyne"},
                                        {"cc", "cm3"}}) {
      const Unit unit(ut_parse(system, meaning, UT_ASCII), ut_free);
      ut_map_symbol_to_unit(name, UT_ASCII, unit.get());
    }
    return system;
  }

  std::lock_guard<std::mutex> lock_;
  locale_t earlier_;
  ut_error_message_handler handler_;
};

/// Data sheets spell viscosities in ways that the library lacks, or takes for other things.
std::string as_in_a_viscosity(const std::string& name) {
  for (const auto& [spellings, meaning] : {std::pair(" P ", "poise"),
                                           {" mP ", "millipoise"},
                                           {" cp CP cps cPs cPS CPS ", "cP"},
                                           {" cst CST cs cS centistoke ", "cSt"},
                                           {" stoke ", "St"},
                                           {" Ns ", "N s"},
                                           {" mNs ", "mN s"},
                                           {" mpas ", "mPa s"},
                                           {" mpa ", "mPa"},
                                           {" pa ", "Pa"}}) {
    if (is_listed(name, spellings)) return meaning;
  }
  return name;
}

/// The same for the properties of heat, in which a degree is a difference.
std::string as_in_heat(const std::string& name) {
  if (is_listed(name, " C °C ℃ degC ")) return "K";
  if (is_listed(name, " F °F ℉ degF ")) return "degR";
  for (const std::string first : {"m", "kg", "g"}) {
    if (name == first + "K" || name == first + "°C") return first + " K";
  }
  return name;
}

/// UDUNITS would drop the zero of a scale that is part of a product.
double in_kelvin(const QuantityText& quantity) {
  std::string unit = lowercase(quantity.unit);
  std::erase(unit, ' ');
  if (is_listed(unit, " k °k kelvin ")) return quantity.number;
  if (is_listed(unit, " c °c ºc ˚c ℃ degc celsius degree_celsius ")) return quantity.number + 273.15;
  if (is_listed(unit, " f °f ºf ˚f ℉ degf fahrenheit ")) return (quantity.number + 459.67) / 1.8;
  throw WrongUnit(R"(must be a temperature in K, °C or °F, such as "20 °C")");
}

/// One typed unit, for a key of one dimension.
class TypedUnit {
 public:
  TypedUnit(std::string_view typed, Dimension dimension, const DimensionFacts& facts)
      : typed_(typed), dimension_(dimension), facts_(facts) {
    if (typed.empty()) refuse("is no unit");
    const std::optional<UnitProduct> product = unit_product_in(typed);
    if (!product && typed.find_first_of("0123456789") != std::string_view::npos)
      refuse("is not a known unit: give one number and its unit, with no sum, range, tolerance or separator");
    if (!product) refuse("is not a known unit");
    product_ = *product;
  }

  double in_si_units(std::optional<double> density) const {
    // At most one of the two readings has the right dimension.
    for (int UnitFactor::*const power : {&UnitFactor::power, &UnitFactor::grouped_power}) {
      const UnitSystem::Unit unit = multiplied(power);
      if (const auto size = system_.size_in(unit, facts_.si_unit)) return *size * angle_factor(unit);
      const auto kinematic =
          dimension_ == Dimension::viscosity ? system_.size_in(unit, "m2/s") : std::nullopt;
      if (kinematic && !density) throw WrongUnit("a kinematic viscosity needs film.density");
      if (kinematic && density) return *kinematic * angle_factor(unit) * *density;
    }
    refuse("has the wrong dimension");
  }

 private:
  [[noreturn]] void refuse(std::string_view reason) const {
    throw WrongUnit(fmt::format("\"{}\" {}; it must be {}, such as \"{}\"", excerpt(typed_), reason,
                                facts_.name, facts_.example));
  }

  UnitSystem::Unit named(const std::string& name) const {
    if (is_listed(name, " Mm Ml ML Ms MPa MPas MN ")) refuse("has M for mega, where milli would be m");
    const bool of_heat =
        std::string_view(facts_.si_unit).ends_with("/K") || (facts_.si_unit[0] == 'K' && name != "mK");
    const bool viscous = dimension_ == Dimension::viscosity || dimension_ == Dimension::kinematic_viscosity;
    UnitSystem::Unit unit = system_.parse(viscous   ? as_in_a_viscosity(name)
                                          : of_heat ? as_in_heat(name)
                                                    : name);
    if (!unit) refuse("is not a known unit");
    // Such as % and ppm, which would multiply any unit.
    if (ut_is_dimensionless(unit.get()) != 0 && system_.radians_in(unit) == 0 && !is_listed(name, " pi π ") &&
        dimension_ != Dimension::per_kelvin)
      refuse("has the wrong dimension");
    return unit;
  }

  /// Null if the names cannot be multiplied.
  UnitSystem::Unit multiplied(int UnitFactor::*power) const {
    UnitSystem::Unit all(ut_scale(product_.scale, system_.parse("1").get()), ut_free);
    for (const UnitFactor& factor : product_.factors) {
      const UnitSystem::Unit raised(ut_raise(named(factor.name).get(), std::abs(factor.*power)), ut_free);
      if (!all || !raised) return {nullptr, ut_free};
      all.reset((factor.*power > 0 ? ut_multiply : ut_divide)(all.get(), raised.get()));
    }
    return all;
  }

  /// 2π for a frequency that counts cycles, and otherwise 1.
  double angle_factor(const UnitSystem::Unit& unit) const {
    const int radians = system_.radians_in(unit);
    const bool is_angle = dimension_ == Dimension::radians || dimension_ == Dimension::degrees;
    const bool is_frequency = dimension_ == Dimension::frequency;
    if (radians == (is_angle || is_frequency ? 1 : 0)) return 1;
    if (!is_frequency || radians != 0) refuse("has the wrong dimension");
    const std::string text = lowercase(typed_);
    if (text.find("hz") == std::string::npos && text.find("hertz") == std::string::npos)
      refuse("may count cycles or radians, so write Hz or rad/s");
    return 2 * pi;
  }

  std::string_view typed_;
  Dimension dimension_;
  DimensionFacts facts_;
  UnitProduct product_;
  UnitSystem system_;
};

QuantityText quantity_in(std::string_view text) {
  std::optional<QuantityText> quantity = split_quantity(text);
  if (!quantity) throw WrongUnit("must be a number and its unit");
  if (quantity->unit.starts_with(',')) throw WrongUnit("must be written with a decimal point, and no comma");
  return std::move(*quantity);
}

/// A list of heights repeats one unit many times.
using KnownSizes = std::map<std::pair<std::string, Dimension>, double>;

void make_bare(Value& value, Dimension dimension, const Units& units, KnownSizes& sizes) {
  if (value.kind == Value::Kind::text && has_unit(value.text)) {
    const QuantityText quantity = quantity_in(std::exchange(value.text, {}));
    double& size = sizes[{quantity.unit, dimension}];
    if (size == 0 && dimension != Dimension::temperature) size = units.size_of(quantity.unit, dimension);
    value.real = dimension == Dimension::temperature ? in_kelvin(quantity) : quantity.number * size;
    value.kind = Value::Kind::real;
  }
  for (Value& item : value.items)
    make_bare(item, value.kind == Value::Kind::table ? dimension_of_field(item.label) : dimension, units,
              sizes);
}

}  // namespace

Dimension dimension_of_field(const std::string& label) {
  return label == "amplitude"   ? Dimension::length
         : label == "frequency" ? Dimension::frequency
         : label == "phase"     ? Dimension::radians
                                : Dimension::none;
}

bool has_unit(std::string_view text) { return split_quantity(text).has_value(); }

bool has_unit(const Value& value) {
  return value.kind == Value::Kind::text
             ? has_unit(value.text)
             : std::ranges::any_of(value.items, [](const Value& item) { return has_unit(item); });
}

double Units::size_of(std::string_view typed, Dimension dimension) const {
  const DimensionFacts facts = facts_of(dimension, scales_, measures_[0]);
  if (facts.needs_liquid && !scales_.known()) {
    throw WrongUnit(
        "a unit needs a real liquid: give film.density, film.viscosity, film.surface_tension and "
        "film.thickness or film.flow_rate, or give a bare number in film units");
  }
  return TypedUnit(typed, dimension, facts).in_si_units(density_) / facts.bare;
}

double Units::number(std::string_view text, Dimension dimension) const {
  const QuantityText quantity = quantity_in(text);
  return quantity.number * size_of(quantity.unit, dimension);
}

Value Units::bare(Value value, Dimension dimension) const {
  if (dimension == Dimension::schedule) {
    std::array<KnownSizes, measure_count> sizes;
    for (Value& row : value.items) {
      for (std::size_t i = 0; i < row.items.size(); ++i) {
        const Measure measure = measures_[std::clamp<std::size_t>(i, 1, measures_.size()) - 1];
        make_bare(row.items[i], i == 0 ? Dimension::time : Dimension::amplitude, Units(scales_, {measure}),
                  sizes.at(std::size_t(measure)));
      }
    }
    return value;
  }
  KnownSizes sizes;
  make_bare(value, dimension, *this, sizes);
  return value;
}

}  // namespace stillfilm
