#include "report/report.hpp"

#include <fcntl.h>

#include "io/result_directory.hpp"
#include "report/gnuplot.hpp"
#include "report_assets.hpp"
#include "storage/files.hpp"

namespace stillfilm {
namespace report {
namespace {

// Not atomic: there are hundreds of these, and all can be made again.
void save_plainly(const std::filesystem::path& path, std::string_view contents) {
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (error) throw_file_error("create the directory", path.parent_path(), error.value());
  OpenFile(path, O_WRONLY | O_CREAT | O_TRUNC).write(contents);
}

/// No picture may outlive the data that it was drawn from.
void remove_pictures(const Figure& figure, const std::filesystem::path& folder) {
  std::error_code absent;
  for (const char* extension : {".svg", ".png"})
    std::filesystem::remove(folder / (figure.name + extension), absent);
}

void save_sources(const std::vector<const Figure*>& figures, ResultDirectory& directory) {
  const auto claim = [&](const std::string& name) { return directory.claim("figures/" + name); };
  if (!figures.empty()) save_plainly(claim("style.gnu"), assets::style_gnu);
  for (const Figure* figure : figures) {
    remove_pictures(*figure, directory.path() / "figures");
    for (const char* extension : {".svg", ".png"}) claim(figure->name + extension);
    save_plainly(claim(figure->name + ".gp"), figure->script());
    for (const auto& [path, contents] : figure->data) save_plainly(claim(path), contents);
  }
}

/// Returns the names of the figures that were drawn, and adds a message about any others to `problems`.
std::set<std::string> draw_all(const std::vector<const Figure*>& figures, const std::filesystem::path& folder,
                               const Monitor& monitor, std::vector<std::string>& problems) {
  std::set<std::string> drawn;
  std::string failed, reason;
  for (size_t i = 0; i < figures.size(); ++i) {
    monitor.throw_if_stopped();
    const std::string& name = figures[i]->name;
    const ChildOutcome outcome = run_gnuplot(folder, name + ".gp");
    if (outcome.status == ChildOutcome::missing) {
      problems.push_back(fmt::format(
          "gnuplot was not found, so the report has no figures. Their scripts and data are saved "
          "in {}. To get them, install gnuplot (gnuplot-nox on Debian) and run `stillfilm report` on {}",
          folder.string(), folder.parent_path().string()));
      break;
    }
    if (outcome.status == ChildOutcome::done && exists(folder / (name + ".svg"))) {
      drawn.insert(name);
    } else {
      remove_pictures(*figures[i], folder);
      failed += (failed.empty() ? "" : ", ") + name;
      reason = outcome.message;
    }
    monitor.progress("report", static_cast<double>(i + 1) / figures.size());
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
  report::save_sources(figures, locked);
  std::vector<std::string> problems;
  const std::set<std::string> drawn = report::draw_all(figures, folder, monitor, problems);
  for (const std::string& problem : problems) {
    monitor.warn(problem);
    page.warnings.push_back(problem);
  }
  write_file_atomically(locked.claim("report.html"), report::page_markup(page, folder, drawn));
}

}  // namespace stillfilm
