#include "case/units.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <udunits2.h>

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "case/text.hpp"

namespace stillfilm {
namespace {

struct DimensionFacts {
  const char* name;
  const char* si_unit;
  const char* example;
  double bare = 1;  // One bare unit, in the SI unit.
  bool needs_liquid = false;
};

DimensionFacts facts_of(Dimension dimension, const Scales& scales, bool slots) {
  using enum Dimension;
  switch (dimension) {
    case length:
      return {"a length", "m", "2 mm", scales.metres, true};
    case time:
      return {"a time", "s", "20 ms", scales.seconds, true};
    case frequency:
      return {"a frequency", "rad/s", "4.5 Hz", 1 / scales.seconds, true};
    case flow:
      return slots ? DimensionFacts{"a flow per unit of span, since grid.nz = 1 makes each jet a slot",
                                    "m2/s", "5 ml/min/cm", scales.flow(true), true}
                   : DimensionFacts{"a volume flow", "m3/s", "5 ml/min", scales.flow(false), true};
    case flow_per_height:
      return {"a jet's flow over a height", slots ? "m/s" : "m2/s", slots ? "5 mm/s" : "5 ml/min/mm",
              scales.flow(slots) / scales.metres, true};
    case density:
      return {"a density", "kg/m3", "998 kg/m3"};
    case viscosity:
      return {"a dynamic viscosity", "Pa s", "1 mPa s"};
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
    case none:
      break;
  }
  throw WrongUnit("must be a bare number, for it has no unit");
}

/// The library keeps its state in globals, and reads numbers by the locale.
class UnitSystem {
 public:
  using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

  UnitSystem()
      : lock_(mutex()),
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

  std::string definition(const Unit& unit) const {
    std::string text(256, 0);
    ut_format(unit.get(), text.data(), text.size() - 1, UT_ASCII | UT_DEFINITION);
    return text.data();  // NOLINT(readability-redundant-string-cstr): it ends at the first null.
  }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  static locale_t plain_locale() {
    static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    return plain;
  }

  /// The copy of the table that a wheel carries, unless the user names another. Empty outside a wheel.
  static std::string carried_table() {
    Dl_info binary{};
    if (std::getenv("UDUNITS2_XML_PATH") != nullptr || dladdr(&mutex(), &binary) == 0) return "";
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

std::string with_plain_signs(std::string_view original) {
  std::string text(trimmed(original));
  for (const auto& [typed, plain] : {std::pair<std::string_view, std::string_view>("\u00A0", " "),
                                     {"\u202F", " "},
                                     {"\u2009", " "},
                                     {"−", "-"},
                                     {"⁻¹", "-1"},
                                     {"⁻²", "-2"},
                                     {"⁻³", "-3"},
                                     {"⋅", "·"},
                                     {"º", "°"}}) {
    for (std::size_t at = 0; (at = text.find(typed, at)) != std::string::npos;)
      text.replace(at, typed.size(), plain);
  }
  if (!is_utf8(text) && text.starts_with('\xB5')) text.replace(0, 1, "u");
  return text;
}

/// The number that `text` begins with, and the rest.
std::optional<std::pair<double, std::string>> split_quantity(std::string_view original) {
  const std::string text = with_plain_signs(original);
  const char* last = text.data() + text.size();
  double number = 0;
  const auto [end, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), last, number);
  if (error != std::errc() || !std::isfinite(number) || end == last) return std::nullopt;
  return std::pair(number, std::string(trimmed({end, last})));
}

Dimension dimension_of_field(const std::string& label) {
  return label == "amplitude"   ? Dimension::length
         : label == "frequency" ? Dimension::frequency
         : label == "phase"     ? Dimension::radians
                                : Dimension::none;
}

}  // namespace

bool has_unit(std::string_view text) { return split_quantity(text).has_value(); }

bool has_unit(const Value& value) {
  return value.kind == Value::Kind::text
             ? has_unit(value.text)
             : std::ranges::any_of(value.items, [](const Value& item) { return has_unit(item); });
}

double Units::size_of(std::string_view typed, Dimension dimension) const {
  const DimensionFacts facts = facts_of(dimension, scales_, slots_);
  if (facts.needs_liquid && !scales_.known()) {
    throw WrongUnit(
        "a unit needs a real liquid: give film.density, film.viscosity, film.surface_tension and "
        "film.thickness or film.flow_rate, or give a bare number in film units");
  }
  const auto refuse = [&](std::string_view reason) {
    return WrongUnit(fmt::format("\"{}\" {}; it must be {}, such as \"{}\"", excerpt(typed), reason,
                                 facts.name, facts.example));
  };
  const std::string text = with_plain_signs(typed);
  const UnitSystem system;
  // The library's grammar also has factors, offsets and logarithms, which nobody means here.
  const bool plain = text.size() < 64 && text.find_first_of(std::string("@,\n\0", 4)) == std::string::npos &&
                     (text.starts_with("1/") || text.find_first_of("0123456789.*+-^") != 0);
  const UnitSystem::Unit unit = system.parse(plain ? (text.starts_with('/') ? "1" : "") + text : "?"),
                         si = system.parse(facts.si_unit);
  if (!unit) throw refuse("is not a known unit");

  const std::string definition = system.definition(unit);
  const bool angular = definition.find("rad") != std::string::npos;
  const bool is_angle = dimension == Dimension::radians || dimension == Dimension::degrees;
  if (ut_are_convertible(unit.get(), si.get()) == 0 ||
      (dimension != Dimension::frequency && angular != is_angle)) {
    throw refuse("has the wrong dimension");
  }
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(unit.get(), si.get()),
                                                                    cv_free);
  const double size = converter ? cv_convert_double(converter.get(), 1) : NAN;
  // It also converts a unit into its reciprocal.
  if (!(size > 0) || std::abs(cv_convert_double(converter.get(), 2) / size - 2) > 1e-9)
    throw refuse("has the wrong dimension");
  if (dimension != Dimension::frequency || angular) return size / facts.bare;
  if (lowercase(text).find("hz") == std::string::npos && lowercase(text).find("hertz") == std::string::npos)
    throw refuse("may count cycles or radians, so write Hz or rad/s");
  return 2 * pi * size / facts.bare;
}

double Units::number(std::string_view text, Dimension dimension) const {
  const auto [number, unit] = split_quantity(text).value();
  if (unit.starts_with(',')) throw WrongUnit("must be written with a decimal point, and no comma");
  return number * size_of(unit, dimension);
}

Value Units::bare(Value value, Dimension dimension) const {
  if (value.kind == Value::Kind::text && has_unit(value.text)) {
    value.real = number(std::exchange(value.text, {}), dimension);
    value.kind = Value::Kind::real;
  }
  for (Value& item : value.items)
    item = bare(item, value.kind == Value::Kind::table ? dimension_of_field(item.label) : dimension);
  return value;
}

}  // namespace stillfilm
