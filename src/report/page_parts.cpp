#include "report/page_parts.hpp"

#include "case/layout.hpp"
#include "control/laws/law_kind.hpp"
#include "physics/model.hpp"
#include "report/domain_look.hpp"
#include "report/text.hpp"
#include "storage/files.hpp"

#include <sstream>

namespace stillfilm::report {
namespace {

std::string film_in_words(const Case& c) {
  const auto size = [&](double length) { return measured(length, PageUnit::length, c, 4); };
  const std::string domain = c.grid.nz == 1 ? "2D, length " + size(c.domain.length)
                                            : size(c.domain.length) + " × " + size(c.domain.width);
  return fmt::format("Re = {}, Ca = {}, θ = {}°, {}{}", readable(c.film.reynolds, 4),
                     readable(c.film.capillary), readable(c.film.angle_rad * 180 / pi), look_of(c).title,
                     domain);
}

/// A case with heights holds rows of them, which are cut short.
std::string abridged(const std::string& text) {
  constexpr std::size_t longest_row = 200;
  std::istringstream lines(text);
  std::string shown;
  for (std::string line; std::getline(lines, line);) {
    const bool cut = line.starts_with("  [") && line.size() > longest_row;
    if (!cut || !shown.ends_with("…\n"))
      shown += (cut ? line.substr(0, line.find(',', 60)) + ", …" : line) + '\n';
  }
  return shown;
}

}  // namespace

std::string law_in_words(const Case& c) {
  if (c.control.law == Law::none) return "law none";
  const bool designed = kind_of(c.control.law).designed && c.control.gain_file.empty();
  return fmt::format("law {}{}", name(c.control.law),
                     designed ? " designed on " + name(c.control.model) : "");
}

std::string counted(double count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void add_fact(Page& page, const std::string& label, const Summary& value) {
  if (value) page.facts.emplace_back(label, value.text());
}

void add_fact(Page& page, const std::string& label, const Summary& value, PageUnit measure, const Case& c,
              int digits) {
  if (const auto number = value.number())
    page.facts.emplace_back(label, measured(*number, measure, c, digits));
}

Cell measured_cell(const Summary& value, PageUnit measure, const Case& c) {
  const std::optional<double> number = value.number();
  return {number ? measured(*number, measure, c, 6) : ""};
}

void add_explanation(Page& page, const Summary& section, const std::string& lead) {
  for (const char* key : {"message", "explanation"}) {
    if (!section[key].text().empty()) page.explanations.push_back(lead + section[key].text());
  }
}

void set_verdict(Page& page, std::string verdict) {
  page.tone = verdict == "stabilised" || verdict == "stable"  ? Tone::good
              : verdict == "decaying" || verdict == "neutral" ? Tone::partial
                                                              : Tone::bad;
  if (!verdict.empty() && verdict[0] >= 'a' && verdict[0] <= 'z') verdict[0] += 'A' - 'a';
  page.verdict = verdict;
}

std::vector<Figure> joined(std::vector<Figure> figures, const std::vector<Figure>& more) {
  figures.insert(figures.end(), more.begin(), more.end());
  return figures;
}

Page opened_page(const StoredResult& result, const std::string& detail) {
  Page page;
  page.subject = fmt::format("stillfilm {} · {}{}", result.summary["command"].text(),
                             film_in_words(result.settings), detail.empty() ? "" : " · " + detail);
  for (const auto& [key, warning] : result.summary["warnings"].members())
    page.warnings.push_back(warning.text());
  return page;
}

Page opened_control_page(const StoredResult& result, size_t actuators) {
  const Case& c = result.settings;
  return opened_page(result, fmt::format("{} · {} · model {}", counted(actuators, "actuator"),
                                         law_in_words(c), name(c.simulation.model)));
}

Page closed_page(Page page, const StoredResult& result) {
  Pairs numbers;
  for (const auto& [key, section] : result.summary.members()) {
    if (key == "si" || key == "warnings") continue;
    for (auto& row : section.flattened(key)) numbers.push_back(std::move(row));
  }
  page.sections.push_back({"In SI units", {}, table_markup(result.summary["si"].flattened())});
  page.sections.push_back({"Summary", {}, table_markup(numbers)});
  page.sections.push_back(
      {"Case",
       {},
       "<pre>" + html_text(abridged(read_whole_file(result.directory / "case.toml"))) + "</pre>\n"});
  return page;
}

}  // namespace stillfilm::report
