// What a report says, apart from how it is laid out. All strings are plain text, except Section::markup.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "report/figure.hpp"

namespace stillfilm::report {

using Pairs = std::vector<std::pair<std::string, std::string>>;

struct Section {
  std::string title;
  std::vector<Figure> figures;
  std::string markup;
};

enum class Tone { plain, good, partial, bad };

struct Page {
  std::string subject;
  std::string verdict;
  Tone tone = Tone::plain;
  std::vector<std::string> explanations;
  std::vector<std::string> warnings;
  Pairs facts;
  std::vector<Section> sections;  ///< Empty ones are left out.
};

struct Cell {
  std::string text;
  std::string link;  ///< A path relative to the page, if any.
};

std::string table_markup(const std::vector<std::string>& header, const std::vector<std::vector<Cell>>& rows);
std::string table_markup(const Pairs& rows);
std::string note_markup(const std::string& text);

/// The whole document, with the SVG files of `drawn` figures copied in from `figure_folder`.
std::string page_markup(const Page& page, const std::filesystem::path& figure_folder,
                        const std::set<std::string>& drawn);

}  // namespace stillfilm::report
