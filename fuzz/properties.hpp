// What must hold for any bytes at all: a parser either throws InputError or returns something sound. The
// fuzzers search for bytes that break this, and tests/case/findings_test.cpp replays those they found.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>

#include "case/heights/height_samples.hpp"
#include "case/layout.hpp"
#include "case/layout_file.hpp"
#include "case/sweep_plan.hpp"
#include "case/table/log.hpp"
#include "case/write.hpp"
#include "stillfilm/case_file.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm::fuzz {

inline void require(bool condition, const char* property) {
  if (!condition) throw std::logic_error(property);
}

template <class Parse>
void check_parsed_case(const Parse& parse) {
  Case c;
  try {
    c = parse();
  } catch (const InputError&) {
    return;
  }
  const std::string text = to_toml(c);
  require(to_toml(parse_case(text)) == text, "a stored case reads back exactly");
  for (const Point& point : actuator_positions(c)) {
    require(point.x >= 0 && point.x < c.domain.length && point.z >= 0 && point.z < c.domain.width,
            "actuators lie in the domain");
  }
}

// Under /dev/null no relative path exists.
inline const std::filesystem::path nowhere = "/dev/null/case.toml";

/// A layout's `file` could name any file of the machine, and is the business of check_layout.
inline bool names_a_file(std::string_view bytes) { return bytes.find("file") != std::string_view::npos; }

inline void check_case(std::string_view bytes) {
  if (!names_a_file(bytes)) check_parsed_case([&] { return parse_case(bytes, {}, nowhere); });
}

inline void check_override(std::string_view bytes) {
  if (!names_a_file(bytes)) check_parsed_case([&] { return parse_case("", {std::string(bytes)}); });
}

inline void check_study(std::string_view bytes) {
  if (names_a_file(bytes)) return;
  std::optional<SweepPlan> plan;
  try {
    plan.emplace(bytes, std::vector<std::string>(), nowhere);
  } catch (const InputError&) {
    return;
  }
  require(plan->size() > 0, "a study has cases");
  check_parsed_case([&] { return plan->case_at(plan->size() - 1); });
}

inline Scales water() { return Scales(film_of({998, 1e-3, 0.072, 2e-4}, 0.5)); }

inline void check_layout(std::string_view bytes) {
  const Units units(water());
  for (const int dimensions : {1, 2}) {
    try {
      const std::vector<Point> points = parse_layout(bytes, "layout.csv", dimensions, nullptr, &units);
      const auto finite = [](Point point) { return std::isfinite(point.x) && std::isfinite(point.z); };
      require(!points.empty() && std::ranges::all_of(points, finite), "a layout has finite points");
    } catch (const InputError&) {
      continue;
    }
  }
}

inline void check_readings(std::string_view bytes) {
  struct Enough : std::exception {};
  for (const LogUse& use :
       {LogUse{1, 1, water()}, LogUse{2, 0.01 / water().seconds, water()}, LogUse{2, 0.5}}) {
    long updates = 0, missing = 0;
    const auto check_update = [&](double time, std::span<const double> heights) {
      require(std::isfinite(time) && heights.size() == use.sensors,
              "each update has a time, and a height for each sensor");
      require(std::ranges::none_of(heights, [](double h) { return h <= 0 || h > 20; }),
              "a height is a film's");
      missing += std::ranges::count_if(heights, [](double h) { return std::isnan(h); });
      if (++updates == 10'000) throw Enough();  // A gap in the times may be long.
    };
    try {
      const LogAccount account = read_log(bytes_of_text(bytes), "readings.csv", use, check_update);
      require(updates > 0 && account.updates == updates && account.missing == missing &&
                  account.sensors.size() == use.sensors && !account.time.empty(),
              "the account of a log is true");
    } catch (const InputError& error) {
      require(std::string_view(error.what()).starts_with("readings.csv"), "a refusal names the file");
    } catch (const Enough&) {
      continue;
    }
  }
}

inline void check_heights(std::string_view bytes) {
  for (const Ends ends : {Ends::periodic, Ends::open}) {
    try {
      const Heights heights =
          evenly_spaced(heights_in_table(bytes, "h.csv", water()), {{32, 32, ends}, 8, 8}, "h.csv");
      require(!heights.rows.empty() && !heights.rows[0].empty(), "a surface has heights");
    } catch (const InputError&) {
      continue;
    }
  }
}

struct Target {
  std::string_view name;
  void (*check)(std::string_view bytes);
};

inline constexpr std::array<Target, 6> targets = {{{"case", check_case},
                                                   {"override", check_override},
                                                   {"study", check_study},
                                                   {"layout", check_layout},
                                                   {"readings", check_readings},
                                                   {"heights", check_heights}}};

}  // namespace stillfilm::fuzz
