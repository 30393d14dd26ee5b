// The pages of the commands that take a law to a real rig.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page robust_page(const StoredResult& result);
Page export_page(const StoredResult& result);
Page replay_page(const StoredResult& result);

}  // namespace stillfilm::report
