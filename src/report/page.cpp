#include "report/page.hpp"

#include <array>

#include "report/text.hpp"
#include "report_assets.hpp"
#include "storage/files.hpp"

namespace stillfilm::report {
namespace {

std::string paragraph_markup(const std::string& style, const std::string& text) {
  return fmt::format("<p class=\"{}\">{}</p>\n", style, html_text(text));
}

std::string header_markup(const Page& page) {
  constexpr std::array tones = {"plain", "good", "partial", "bad"};
  std::string html = fmt::format("<header class=\"{}\">\n<h1>{}</h1>\n", tones.at(size_t(page.tone)),
                                 html_text(page.verdict));
  for (const std::string& text : page.explanations) html += paragraph_markup("explanation", text);
  html += paragraph_markup("subject", page.subject);
  for (const std::string& text : page.warnings) html += paragraph_markup("warning", text);
  html += "<dl class=\"facts\">\n";
  for (const auto& [label, value] : page.facts) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", html_text(label), html_text(value));
  }
  return html + "</dl>\n</header>\n";
}

// As an image, rather than inline, an SVG can neither clash with another's identifiers nor run a script.
std::string figure_markup(const Figure& figure, const std::filesystem::path& folder) {
  return fmt::format(
      "<figure id=\"{0}\"{1}>\n<img alt=\"{2}\" style=\"max-width: {3}px\" "
      "src=\"data:image/svg+xml;base64,{4}\">\n<figcaption>{2} <span>figures/{0}.svg, .png, .pdf, .gp</span>"
      "</figcaption>\n</figure>\n",
      figure.name, figure.width > 640 ? " class=\"wide\"" : "", html_text(figure.caption),
      figure.width * 9 / 8, base64(read_whole_file(folder / (figure.name + ".svg"))));
}

}  // namespace

std::string table_markup(const std::vector<std::string>& header, const std::vector<std::vector<Cell>>& rows) {
  if (rows.empty()) return "";
  std::string html = "<div class=\"scroll\"><table>\n<tr>";
  for (const std::string& title : header) html += "<th>" + html_text(title) + "</th>";
  html += "</tr>\n";
  for (const auto& row : rows) {
    html += "<tr>";
    for (const auto& [text, link] : row) {
      html += link.empty()
                  ? fmt::format("<td{}>{}</td>", text.size() > 48 ? " class=\"long\"" : "", html_text(text))
                  : fmt::format("<td><a href=\"{}\">{}</a></td>", url_path(link), html_text(text));
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string table_markup(const Pairs& rows) {
  std::vector<std::vector<Cell>> cells;
  for (const auto& [key, value] : rows) cells.push_back({{key}, {value}});
  return table_markup({"Key", "Value"}, cells);
}

std::string note_markup(const std::string& text) { return paragraph_markup("note", text); }

std::string page_markup(const Page& page, const std::filesystem::path& figure_folder,
                        const std::set<std::string>& drawn) {
  std::string html = fmt::format(
      "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<link rel=\"icon\" href=\"data:,\">\n<title>{} – Stillfilm</title>\n<style>\n{}</style>\n</head>\n"
      "<body>\n{}<main>\n",
      html_text(page.verdict), assets::report_css, header_markup(page));
  for (const Section& section : page.sections) {
    std::string figures;
    for (const Figure& figure : section.figures) {
      if (drawn.contains(figure.name)) figures += figure_markup(figure, figure_folder);
    }
    if (figures.empty() && section.markup.empty()) continue;
    html += fmt::format("<section>\n<h2>{}</h2>\n<div class=\"figures\">\n{}</div>\n{}</section>\n",
                        html_text(section.title), figures, section.markup);
  }
  return html +
         "</main>\n<footer>Drawn by Stillfilm " STILLFILM_VERSION
         ". A number without a unit is in film units: lengths in film thicknesses, and times in thicknesses "
         "over the flat film's surface speed. "
         "The method is that of Holroyd, Gomes and Cimpeanu.</footer>\n</body>\n</html>\n";
}

}  // namespace stillfilm::report
