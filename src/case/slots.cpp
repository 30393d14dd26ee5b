// Between TOML values and the types of a case. Ranges are the business of validate.cpp.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "case/keys.hpp"
#include "case/text.hpp"
#include "control/laws/law_kind.hpp"
#include "core/layout.hpp"
#include "physics/actuators/actuator_kind.hpp"
#include "physics/model.hpp"

namespace stillfilm {
namespace {

using Kind = Value::Kind;

constexpr std::array<std::string_view, 3> cost_names = {"model", "height", "height-and-flux"};
constexpr std::array<std::string_view, 2> ends_names = {"periodic", "open"};
constexpr std::array<std::string_view, 2> sides_names = {"periodic", "slip"};
constexpr std::array<std::string_view, 2> footprint_names = {"round", "slot"};
constexpr std::array<std::string_view, 2> sensor_names = {"height", "slope"};

constexpr std::array<std::string_view, 7> field_names = {
    "h", "q", "f", "velocity", "wall_shear", "temperature", "concentration"};
// In the order of the names after "h", which is always stored.
constexpr std::array field_flags = {&StoredFields::q,           &StoredFields::f,
                                    &StoredFields::velocity,    &StoredFields::wall_shear,
                                    &StoredFields::temperature, &StoredFields::concentration};

struct TypeMismatch : std::exception, WrongValue {
  explicit TypeMismatch(WrongValue wrong) : WrongValue(std::move(wrong)) {}
};

void expect(bool condition, const Value& value, std::string_view rule) {
  if (!condition) throw TypeMismatch({std::string(rule), value.line});
}

bool is_number(const Value& value) { return value.kind == Kind::integer || value.kind == Kind::real; }

double number_in(const Value& value, std::string_view rule = "must be a number") {
  expect(is_number(value), value, rule);
  expect(std::isfinite(value.real), value, "must be finite");
  return value.kind == Kind::integer ? static_cast<double>(value.integer) : value.real;
}

int whole_number_in(const Value& value, std::string_view rule = "must be a whole number") {
  const double number = number_in(value, rule);
  expect(number == std::floor(number), value, rule);
  // What an int cannot hold is over every limit, and the limit's own message says more.
  return static_cast<int>(std::clamp(number, -2e9, 2e9));
}

void expect_pair(const Value& value, std::string_view rule) {
  expect(value.kind == Kind::list && value.items.size() == 2, value, rule);
}

std::size_t choice_in(const Value& value, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, value.text);
  if (value.kind == Kind::text && found != names.end()) return found - names.begin();
  std::string rule = fmt::format("must be one of \"{}\"", fmt::join(names, "\", \""));
  if (value.kind == Kind::text) rule += fmt::format("; did you mean \"{}\"?", nearest(value.text, names));
  throw TypeMismatch({rule, value.line});
}

/// The values of a wave's `fields`, of which the first two are required. One that is absent is null.
template <std::size_t Count>
std::array<const Value*, Count> wave_fields(const Value& value,
                                            const std::array<std::string_view, Count>& fields,
                                            std::string_view shape) {
  expect(value.kind == Kind::table, value, shape);
  std::array<const Value*, Count> found = {};
  for (const Value& field : value.items) {
    const std::size_t index = std::ranges::find(fields, field.label) - fields.begin();
    if (index == Count) {
      throw TypeMismatch({fmt::format("unknown key {} in a wave; did you mean {}?", excerpt(field.label),
                                      nearest(field.label, fields)),
                          field.line});
    }
    found[index] = &field;
  }
  expect(found[0] && found[1], value, shape);
  return found;
}

double amplitude_in(const Value* value) { return number_in(*value, "an amplitude must be a number"); }
double phase_in(const Value* value) { return value ? number_in(*value, "a phase must be a number") : 0; }

Wave wave_in(const Value& value) {
  constexpr std::string_view mode_shape = "a mode must be two whole numbers [n, m]";
  const auto [mode, amplitude, phase] =
      wave_fields<3>(value, {"mode", "amplitude", "phase"},
                     "each wave must be { mode = [n, m], amplitude = a }, with an optional phase");
  expect_pair(*mode, mode_shape);
  return {{whole_number_in(mode->items[0], mode_shape), whole_number_in(mode->items[1], mode_shape)},
          amplitude_in(amplitude),
          phase_in(phase)};
}

InletWave inlet_wave_in(const Value& value) {
  const auto [frequency, amplitude, m, phase] =
      wave_fields<4>(value, {"frequency", "amplitude", "m", "phase"},
                     "each wave must be { frequency = f, amplitude = a }, with an optional m and phase");
  return {number_in(*frequency, "a frequency must be a number"), amplitude_in(amplitude),
          m ? whole_number_in(*m, "m must be a whole number") : 0, phase_in(phase)};
}

struct SlotWriter {
  const Value& value;

  void operator()(double* slot) const { *slot = number_in(value); }
  void operator()(QuietSlot slot) const { *slot.value = number_in(value); }
  void operator()(int* slot) const { *slot = whole_number_in(value); }
  void operator()(std::optional<int>* slot) const { *slot = whole_number_in(value); }
  void operator()(std::optional<double>* slot) const { *slot = number_in(value); }
  void operator()(Model* slot) const { *slot = Model(choice_in(value, model_names())); }
  void operator()(Law* slot) const { *slot = Law(choice_in(value, law_names())); }
  void operator()(Cost* slot) const { *slot = Cost(choice_in(value, cost_names)); }
  void operator()(Ends* slot) const { *slot = Ends(choice_in(value, ends_names)); }
  void operator()(Sides* slot) const { *slot = Sides(choice_in(value, sides_names)); }
  void operator()(Actuator* slot) const { *slot = Actuator(choice_in(value, actuator_names())); }
  void operator()(Footprint* slot) const { *slot = Footprint(choice_in(value, footprint_names)); }
  void operator()(Sensor* slot) const { *slot = Sensor(choice_in(value, sensor_names)); }
  void operator()(Stagger* slot) const { *slot = Stagger(choice_in(value, stagger_names)); }
  void operator()(Pattern* slot) const { *slot = Pattern(choice_in(value, pattern_names)); }

  void operator()(CountSlot slot) const { *slot.value = whole_number_in(value); }

  void operator()(bool* slot) const {
    expect(value.kind == Kind::other && is_listed(value.text, " true false "), value,
           "must be true or false, without quotes");
    *slot = value.text == "true";
  }

  void operator()(std::vector<double>* slot) const {
    slot->clear();
    for (const Value& item : value.kind == Kind::list ? std::span(value.items) : std::span(&value, 1))
      slot->push_back(number_in(item, "must be a number, or a list of numbers"));
  }

  void operator()(StoredFields* slot) const {
    expect(value.kind == Kind::list, value,
           R"(must be a list of names, such as ["h", "q", "f", "velocity"])");
    *slot = {false, false, false, false};
    for (const Value& item : value.items) {
      if (const std::size_t index = choice_in(item, field_names); index > 0)
        slot->*field_flags[index - 1] = true;
    }
  }

  void operator()(Heights* slot) const {
    constexpr std::string_view shape = "must be a list of heights along x, or a list of such rows along z";
    expect(value.kind == Kind::list && !value.items.empty(), value, shape);
    *slot = {};
    for (const Value& row :
         value.items[0].kind == Kind::list ? std::span(value.items) : std::span(&value, 1)) {
      expect(row.kind == Kind::list, row, shape);
      slot->rows.emplace_back();
      for (const Value& height : row.items) slot->rows.back().push_back(number_in(height, shape));
    }
  }

  void operator()(ScheduleSlot slot) const {
    constexpr std::string_view shape = "must be the path of a table, or a list of rows [[t, a1, a2, …], …]";
    if (value.kind == Kind::text) return (*this)(slot.file);
    expect(value.kind == Kind::list && !value.items.empty(), value, shape);
    *slot.schedule = {};
    for (const Value& row : value.items) {
      expect(row.kind == Kind::list, row, shape);
      slot.schedule->rows.emplace_back();
      for (const Value& number : row.items) slot.schedule->rows.back().push_back(number_in(number, shape));
    }
  }

  void operator()(std::uint64_t* slot) const {
    expect(value.kind == Kind::integer && value.integer >= 0, value, "must be a whole number, 0 or more");
    *slot = value.integer;
  }
  void operator()(SideSlot slot) const {
    *slot.automatic = value.text == "auto";
    if (!*slot.automatic) *slot.points = whole_number_in(value, "must be a whole number or \"auto\"");
  }

  void operator()(AutoSlot slot) const {
    constexpr std::string_view rule = "must be a whole number, 1 or more, or \"auto\"";
    *slot.value = value.text == "auto" ? 0 : whole_number_in(value, rule);
    expect(*slot.value > 0 || value.text == "auto", value, rule);
  }

  void operator()(SurfaceSlot slot) const {
    constexpr std::string_view rule = R"(must be "fixed", "insulated" or a Biot number)";
    *slot.biot = value.text == "fixed" ? HUGE_VAL : value.text == "insulated" ? 0 : number_in(value, rule);
  }

  void operator()(FluxSlot slot) const {
    slot.factor->reset();
    if (value.text != "measured") *slot.factor = number_in(value, "must be a number or \"measured\"");
  }
  void operator()(std::filesystem::path* slot) const {
    expect(value.kind == Kind::text && !value.text.empty() && value.text.find('\0') == std::string::npos,
           value, "must be a path in quotes");
    *slot = value.text;
  }
  void operator()(std::array<int, 2>* slot) const {
    constexpr std::string_view shape = "must be two whole numbers [along x, along z], each 1 or more";
    expect_pair(value, shape);
    *slot = {whole_number_in(value.items[0], shape), whole_number_in(value.items[1], shape)};
    expect((*slot)[0] > 0 && (*slot)[1] > 0, value, shape);
  }
  void operator()(std::vector<int>* slot) const {
    constexpr std::string_view shape = "must be a list of whole numbers, such as [3]";
    expect(value.kind == Kind::list, value, shape);
    slot->clear();
    for (const Value& item : value.items) slot->push_back(whole_number_in(item, shape));
  }

  void operator()(std::vector<Point>* slot) const {
    constexpr std::string_view shape = "must be a list of one or more points, [[x, z], …]";
    expect(value.kind == Kind::list && !value.items.empty(), value, shape);
    slot->clear();
    for (const Value& point : value.items) {
      expect_pair(point, shape);
      slot->push_back({number_in(point.items[0], shape), number_in(point.items[1], shape)});
    }
  }
  void operator()(std::vector<Wave>* slot) const {
    expect(value.kind == Kind::list, value, "must be a list of waves, [{ mode = [n, m], amplitude = a }, …]");
    slot->clear();
    for (const Value& wave : value.items) slot->push_back(wave_in(wave));
  }
  void operator()(std::vector<InletWave>* slot) const {
    expect(value.kind == Kind::list, value, "must be a list of waves, [{ frequency = f, amplitude = a }, …]");
    slot->clear();
    for (const Value& wave : value.items) slot->push_back(inlet_wave_in(wave));
  }
  void operator()(std::optional<std::array<double, 2>>* slot) const {
    constexpr std::string_view shape = "must be two numbers [from, to]";
    expect_pair(value, shape);
    *slot = {number_in(value.items[0], shape), number_in(value.items[1], shape)};
  }
};

Value toml_value(double number) { return {.kind = Kind::real, .real = number}; }
Value toml_value(int number) { return {.kind = Kind::integer, .integer = number}; }
Value toml_value(std::string text) { return {.kind = Kind::text, .text = std::move(text)}; }

template <class Number>
Value toml_pair(Number first, Number second) {
  return {.kind = Kind::list, .items = {toml_value(first), toml_value(second)}};
}

void add_field(Value& table, const char* label, Value field) {
  field.label = label;
  table.items.push_back(std::move(field));
}

struct SlotReader {
  using Result = std::optional<Value>;

  Result operator()(double* slot) const { return toml_value(*slot); }
  Result operator()(int* slot) const { return toml_value(*slot); }
  Result operator()(std::uint64_t* slot) const { return Value{.text = std::to_string(*slot)}; }
  Result operator()(SideSlot slot) const {
    return *slot.automatic ? toml_value("auto") : toml_value(*slot.points);
  }
  Result operator()(AutoSlot slot) const { return (*this)(CountSlot{slot.value}); }
  Result operator()(SurfaceSlot slot) const {
    return *slot.biot == HUGE_VAL ? toml_value("fixed")
           : *slot.biot == 0      ? toml_value("insulated")
                                  : toml_value(*slot.biot);
  }
  Result operator()(FluxSlot slot) const {
    return *slot.factor ? (*this)(slot.factor) : toml_value("measured");
  }
  Result operator()(std::filesystem::path* slot) const {
    return slot->empty() ? Result() : toml_value(slot->string());
  }

  template <class Number>
  Result operator()(std::optional<Number>* slot) const {
    return slot->has_value() ? toml_value(slot->value()) : Result();
  }
  // A key that came after the first release is not written at its default, so a sweep knows its stored cases.
  template <class Choice>
  static Result unless_first(Choice choice, std::span<const std::string_view> names) {
    return choice == Choice{} ? Result() : toml_value(std::string(names[std::size_t(choice)]));
  }
  Result operator()(Cost* slot) const { return unless_first(*slot, cost_names); }
  Result operator()(Ends* slot) const { return unless_first(*slot, ends_names); }
  Result operator()(Sides* slot) const { return unless_first(*slot, sides_names); }
  Result operator()(Actuator* slot) const { return unless_first(*slot, actuator_names()); }
  Result operator()(Footprint* slot) const { return unless_first(*slot, footprint_names); }
  Result operator()(Sensor* slot) const { return unless_first(*slot, sensor_names); }
  Result operator()(QuietSlot slot) const {
    return *slot.value == slot.usual ? Result() : toml_value(*slot.value);
  }
  Result operator()(CountSlot slot) const { return *slot.value == 0 ? Result() : toml_value(*slot.value); }

  Result operator()(bool* slot) const { return *slot ? Value{.text = "true"} : Result(); }
  Result operator()(std::vector<double>* slot) const {
    if (std::ranges::count(*slot, 0) == std::ssize(*slot)) return {};
    Value list{.kind = Kind::list};
    for (const double number : *slot) list.items.push_back(toml_value(number));
    return slot->size() == 1 ? list.items[0] : list;
  }

  Result operator()(StoredFields* slot) const {
    Value list{.kind = Kind::list, .items = {toml_value("h")}};
    for (std::size_t i = 0; i < field_flags.size(); ++i) {
      if (slot->*field_flags[i]) list.items.push_back(toml_value(std::string(field_names[i + 1])));
    }
    return *slot == StoredFields{} ? Result() : list;
  }

  static Result of_rows(const std::vector<std::vector<double>>& rows) {
    Value list{.kind = Kind::list};
    for (const std::vector<double>& row : rows) {
      list.items.push_back({.kind = Kind::list});
      for (const double number : row) list.items.back().items.push_back(toml_value(number));
    }
    return rows.empty() ? Result() : list;
  }
  Result operator()(Heights* slot) const { return of_rows(slot->rows); }
  Result operator()(ScheduleSlot slot) const { return of_rows(slot.schedule->rows); }

  Result operator()(std::vector<int>* slot) const {
    Value list{.kind = Kind::list};
    for (const int number : *slot) list.items.push_back(toml_value(number));
    return slot->empty() ? Result() : list;
  }
  Result operator()(std::optional<std::array<double, 2>>* slot) const {
    return slot->has_value() ? toml_pair(slot->value()[0], slot->value()[1]) : Result();
  }

  template <class Choice>
  Result operator()(Choice* slot) const {
    return toml_value(name(*slot));
  }
  Result operator()(std::array<int, 2>* slot) const {
    return *slot == std::array{0, 0} ? Result() : toml_pair((*slot)[0], (*slot)[1]);
  }
  Result operator()(std::vector<Point>* slot) const {
    Value list{.kind = Kind::list};
    for (const Point& point : *slot) list.items.push_back(toml_pair(point.x, point.z));
    return slot->empty() ? Result() : list;
  }
  Result operator()(std::vector<Wave>* slot) const {
    Value list{.kind = Kind::list};
    for (const Wave& wave : *slot) {
      Value& table = list.items.emplace_back(Value{.kind = Kind::table});
      add_field(table, "mode", toml_pair(wave.mode.n, wave.mode.m));
      add_field(table, "amplitude", toml_value(wave.amplitude));
      if (wave.phase != 0) add_field(table, "phase", toml_value(wave.phase));
    }
    return list;
  }
  Result operator()(std::vector<InletWave>* slot) const {
    Value list{.kind = Kind::list};
    for (const InletWave& wave : *slot) {
      Value& table = list.items.emplace_back(Value{.kind = Kind::table});
      add_field(table, "frequency", toml_value(wave.frequency));
      add_field(table, "amplitude", toml_value(wave.amplitude));
      if (wave.m != 0) add_field(table, "m", toml_value(wave.m));
      if (wave.phase != 0) add_field(table, "phase", toml_value(wave.phase));
    }
    return list;
  }
};

}  // namespace

std::optional<WrongValue> store(const Value& value, const Slot& slot) {
  try {
    std::visit(SlotWriter{value}, slot);
    return std::nullopt;
  } catch (const TypeMismatch& mismatch) {
    return WrongValue{mismatch.rule, mismatch.line};
  }
}

std::optional<Value> load(const Slot& slot) { return std::visit(SlotReader{}, slot); }

}  // namespace stillfilm
