// What a page says of heat and of a solute.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// Its facts and its figures. It adds nothing to the page of a film that has neither.
void add_transfer_section(Page& page, const StoredResult& result);

Page enhance_page(const StoredResult& result);

}  // namespace stillfilm::report
