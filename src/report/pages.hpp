// The page of each command.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page run_page(const StoredResult& result);
Page stability_page(const StoredResult& result);
Page design_page(const StoredResult& result);
Page check_page(const StoredResult& result);
Page place_page(const StoredResult& result);
Page sweep_page(const StoredResult& result);

}  // namespace stillfilm::report
