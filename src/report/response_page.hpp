#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Page response_page(const StoredResult& result);

}  // namespace stillfilm::report
