// How each kind of domain is shown.
#pragma once

#include <array>

#include "core/topology.hpp"
#include "report/measures.hpp"
#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

struct DomainLook {
  using PageOf = Page (*)(const StoredResult&);

  std::string_view stored_name;
  PageOf run, design, check, place;

  std::string_view title;         ///< Before its size.
  std::string_view wall;          ///< Where a layout lies.
  std::string_view search_score;  ///< The column of search.csv.
  std::string_view measure;       ///< By which a law is judged.
  std::optional<PageUnit> measure_unit;
  bool has_outlet;  ///< For the player, which draws no point beyond it.

  double marker_size;  ///< Of a lone jet.
  double panel_width;
  /// The points along x, at least and at most, and those across.
  std::array<int, 3> movie_points;
  /// At least along a line, and at most along x and across.
  std::array<int, 3> player_points;
};

const DomainLook& look_of(const Topology& topology);
inline const DomainLook& look_of(const Case& c) { return look_of(topology_of(c.domain)); }

}  // namespace stillfilm::report
