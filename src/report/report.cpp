#include "report/report.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>

#include "case/text.hpp"
#include "core/parallel.hpp"
#include "io/result_directory.hpp"
#include "report/fonts.hpp"
#include "report/gnuplot.hpp"
#include "report_assets.hpp"
#include "stillfilm/error.hpp"
#include "storage/files.hpp"

#include <atomic>

namespace stillfilm {
namespace report {
namespace {

// Not atomic: there are hundreds of these, and all can be made again.
void save_plainly(const std::filesystem::path& path, std::string_view contents) {
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (error) throw_file_error("create the directory", path.parent_path(), error.value());
  try {
    OpenFile(path, O_WRONLY | O_CREAT | O_TRUNC).write(contents);
  } catch (const IoError&) {
    std::filesystem::remove(path, error);
    throw;
  }
}

/// No picture may outlive the data that it was drawn from.
void remove_pictures(const Figure& figure, const std::filesystem::path& folder) {
  std::error_code absent;
  for (const char* format : picture_formats)
    std::filesystem::remove(folder / (figure.name + "." + format), absent);
}

void save_sources(const std::vector<const Figure*>& figures, ResultDirectory& directory,
                  std::vector<std::string>& problems) {
  std::string text;
  for (const Figure* figure : figures) text += figure->commands;
  const std::vector<std::string> missing = letters_without_font(text);
  if (!missing.empty()) {
    problems.push_back(fmt::format(
        "no installed font has the letters {}, so the PNG and PDF figures show ? for them. The SVG "
        "figures hold them. Install a font for that script, and run `stillfilm report` on {}",
        excerpt(fmt::format("{}", fmt::join(missing, ""))), directory.path().string()));
  }
  const auto claim = [&](const std::string& name) { return directory.claim("figures/" + name); };
  if (!figures.empty()) save_plainly(claim("style.gnu"), assets::style_gnu);
  for (const Figure* figure : figures) {
    remove_pictures(*figure, directory.path() / "figures");
    for (const char* format : picture_formats) claim(figure->name + "." + format);
    save_plainly(claim(figure->name + ".gp"), figure->script(missing));
    for (const auto& [path, contents] : figure->data) save_plainly(claim(path), contents);
  }
}

/// Returns the names of the figures that were drawn, and adds a message about any others to `problems`.
std::set<std::string> draw_all(const std::vector<const Figure*>& figures, const std::filesystem::path& folder,
                               const Monitor& monitor, std::vector<std::string>& problems) {
  std::vector<ChildOutcome> outcomes(figures.size());
  std::atomic<int> finished = 0;
  parallel_for(static_cast<int>(figures.size()), monitor, [&](int i, const Monitor& relay) {
    outcomes[i] = run_gnuplot(folder, figures[i]->name + ".gp");
    relay.progress("report", static_cast<double>(finished++) / figures.size());
  });
  monitor.throw_if_stopped();
  monitor.progress("report", 1);

  std::set<std::string> drawn;
  std::string failed, reason;
  for (size_t i = 0; i < figures.size(); ++i) {
    const std::string& name = figures[i]->name;
    const ChildOutcome& outcome = outcomes[i];
    if (outcome.status == ChildOutcome::missing) {
      problems.push_back(
          fmt::format("gnuplot was not found, so the report has no figures. Their scripts and data are saved "
                      "in {}. To get them, install gnuplot (gnuplot-nox on Debian, gnuplot on conda-forge) "
                      "and run `stillfilm report` on {}",
                      folder.string(), folder.parent_path().string()));
      break;
    }
    if (outcome.status == ChildOutcome::done && exists(folder / (name + ".svg"))) {
      drawn.insert(name);
      if (!exists(folder / (name + ".pdf"))) {
        problems.push_back(fmt::format(
            "gnuplot could not draw {}.pdf: the disk is full, or no font has one of its letters", name));
      }
    } else {
      remove_pictures(*figures[i], folder);
      failed += (failed.empty() ? "" : ", ") + name;
      reason = outcome.message;
    }
  }
  if (!failed.empty()) {
    problems.push_back(fmt::format("gnuplot could not draw {}: {}. The scripts and data are saved in {}",
                                   failed, reason, folder.string()));
  }
  return drawn;
}

}  // namespace
}  // namespace report

void write_report(const std::filesystem::path& directory,
                  report::Page (*make_page)(const report::StoredResult&), const Monitor& monitor) {
  ResultDirectory locked(directory);
  report::Page page = make_page(report::StoredResult(directory));
  std::vector<const report::Figure*> figures;
  for (const report::Section& section : page.sections) {
    for (const report::Figure& figure : section.figures) figures.push_back(&figure);
  }
  const std::filesystem::path folder = directory / "figures";
  std::vector<std::string> problems;
  report::save_sources(figures, locked, problems);
  const std::set<std::string> drawn = report::draw_all(figures, folder, monitor, problems);
  for (const std::string& problem : problems) {
    monitor.warn(problem);
    page.warnings.push_back(problem);
  }
  write_file_atomically(locked.claim("report.html"), report::page_markup(page, folder, drawn));
}

}  // namespace stillfilm
