// The pages of the commands that learn from logs.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page calibration_page(const StoredResult& result);
Page identification_page(const StoredResult& result);

}  // namespace stillfilm::report
