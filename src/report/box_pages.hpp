// The pages of a periodic box.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page box_run_page(const StoredResult& result);
Page box_stability_page(const StoredResult& result);
Page box_design_page(const StoredResult& result);
Page box_check_page(const StoredResult& result);
Page box_place_page(const StoredResult& result);

}  // namespace stillfilm::report
