#include "report/domain_look.hpp"

#include <algorithm>

#include "report/box_pages.hpp"
#include "report/pages.hpp"
#include "report/plate_pages.hpp"

namespace stillfilm::report {
namespace {

constexpr std::array domain_looks = {DomainLook{.stored_name = "",
                                                .run = box_run_page,
                                                .design = box_design_page,
                                                .check = box_check_page,
                                                .place = box_place_page,
                                                .title = "",
                                                .wall = "in one period of the wall",
                                                .search_score = "growth",
                                                .measure = "Growth",
                                                .measure_unit = PageUnit::rate,
                                                .has_outlet = false,
                                                .marker_size = 12,
                                                .panel_width = 300,
                                                .movie_points = {96, 96, 96},
                                                .player_points = {256, 96, 96}},
                                     DomainLook{.stored_name = "open",
                                                .run = plate_run_page,
                                                .design = plate_law_page,
                                                .check = plate_law_page,
                                                .place = plate_law_page,
                                                .title = "open plate, ",
                                                .wall = "on the plate",
                                                .search_score = "rms",
                                                .measure = "Outlet ratio",
                                                .measure_unit = {},
                                                .has_outlet = true,
                                                .marker_size = 3,
                                                .panel_width = 900,
                                                .movie_points = {128, 384, 32},
                                                .player_points = {768, 256, 48}}};

}  // namespace

const DomainLook& look_of(const Topology& topology) {
  return domain_looks.at(std::ranges::find(domain_looks, topology.stored_name(), &DomainLook::stored_name) -
                         domain_looks.begin());
}

Page run_page(const StoredResult& result) { return look_of(result.settings).run(result); }
Page design_page(const StoredResult& result) { return look_of(result.settings).design(result); }
Page check_page(const StoredResult& result) { return look_of(result.settings).check(result); }
Page place_page(const StoredResult& result) { return look_of(result.settings).place(result); }

// Either domain can be asked for its modes, or for its waves along a plate.
Page stability_page(const StoredResult& result) {
  return exists(result.directory / "spatial.csv") ? plate_stability_page(result) : box_stability_page(result);
}

}  // namespace stillfilm::report
