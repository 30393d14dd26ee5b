// What the pages of all commands share.
#pragma once

#include "report/measures.hpp"
#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

std::string law_in_words(const Case& c);
std::string counted(double count, const std::string& noun);
std::vector<Figure> joined(std::vector<Figure> figures, const std::vector<Figure>& more);

/// With its subject and the warnings.
Page opened_page(const StoredResult& result, const std::string& detail);
Page opened_control_page(const StoredResult& result, size_t actuators);
/// Ends a page with the summary and the case.
Page closed_page(Page page, const StoredResult& result);

/// For a table, to six digits.
Cell measured_cell(const Summary& value, PageUnit measure, const Case& c);

void set_verdict(Page& page, std::string verdict);
/// These add nothing if the summary lacks it.
void add_fact(Page& page, const std::string& label, const Summary& value);
void add_fact(Page& page, const std::string& label, const Summary& value, PageUnit measure, const Case& c,
              int digits = 3);
void add_explanation(Page& page, const Summary& section, const std::string& lead = "");

}  // namespace stillfilm::report
