// The pages of an open plate.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page plate_run_page(const StoredResult& result);
Page plate_stability_page(const StoredResult& result);
/// Of `design`, `check` and `place`.
Page plate_law_page(const StoredResult& result);

}  // namespace stillfilm::report
