
#include "case/text.hpp"
#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "core/stopwatch.hpp"
#include "report/movie.hpp"
#include "report/rig_pages.hpp"
#include "workflows/export/controller_export.hpp"
#include "workflows/export/film_export.hpp"
#include "workflows/results.hpp"

namespace stillfilm {
namespace {

Json export_movie(const std::filesystem::path& source, const ExportSettings& settings, const Destination& to,
                  const Monitor& monitor) {
  const Stopwatch watch;
  const Case c = case_with_stored_film(source, settings, to);
  const std::string extension = lowercase(to.directory.extension().string());
  const bool named = extension == ".mp4" || extension == ".gif";
  if (is_listed(extension, " .avi .mov .mkv .webm .mpg .mpeg .webp .png "))
    throw InputError(fmt::format("-o {}: a movie must be an .mp4 or a .gif, or go into a directory",
                                 to.directory.string()));
  if (named) prepare_single_file(to);
  const report::StoredResult run(source);
  const report::MovieFormat format = !named                ? report::best_movie_format()
                                     : extension == ".gif" ? report::MovieFormat::gif
                                                           : report::MovieFormat::mp4;
  Results results("export", c, named ? Destination{} : to, monitor, {.converts = true});
  const std::filesystem::path file =
      named ? to.directory : results.file(format == report::MovieFormat::gif ? "film.gif" : "film.mp4");
  const int frames = report::write_movie(run, file, format, monitor);
  Json summary;
  summary["export"] = {{"format", settings.format},
                       {"explanation", fmt::format("The movie is {}.", file.string())},
                       {"file", file.filename().string()},
                       {"frames", frames},
                       {"seconds", watch.seconds()}};
  return results.finish(summary);
}

struct ExportFormat {
  std::string_view name;
  Json (*write)(const std::filesystem::path& source, const ExportSettings&, const Destination&,
                const Monitor&);
  bool has_page = false;
};

constexpr std::array export_formats = {ExportFormat{"controller", export_controller, true},
                                       ExportFormat{"vtk", export_vtk}, ExportFormat{"movie", export_movie}};

Outcome execute_export(const Arguments& arguments, const Monitor& monitor) {
  if (!arguments.has("--as")) throw InputError("export needs --as FORMAT, as in --as controller");
  if (!arguments.overrides.empty())
    monitor.warn("--set has no effect on export, which takes the results as they were stored");
  ExportSettings settings{arguments.value("--as")};
  if (arguments.has("--order"))
    settings.order = static_cast<int>(whole_number_for("--order", arguments.value("--order"), 0, 1'000'000));
  const Json summary = Json::parse(export_results(arguments.operand, settings, arguments.to, monitor).json());
  return outcome_of(
      summary,
      section_text("Export", summary["export"],
                   {"order", "cost_ratio", "dead_sensor_cost_ratio", "multiplications", "frames", "seconds"}),
      arguments.to);
}

}  // namespace

Summary export_results(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor) {
  const auto* format = std::ranges::find(export_formats, settings.format, &ExportFormat::name);
  if (format == export_formats.end())
    throw InputError(fmt::format("--as {}: must be controller, vtk or movie", excerpt(settings.format)));
  if (to.directory.empty()) throw InputError("export needs a directory for its files");
  const SerialBlas serial_blas;
  Summary summary(format->write(source, settings, to, monitor).dump());
  if (to.report && format->has_page) draw_report(to.directory, monitor);
  return summary;
}

extern const Command export_command = {
    .name = "export",
    .help = "Write a stored controller for MATLAB and as C, or a film for ParaView or a talk",
    .output = Command::Directory::required,
    .options = {{"--as", "FORMAT", "controller, vtk or movie"},
                {"--order", "N", "A controller's number of states; the default is the least that will do"}},
    .execute = execute_export,
    .page = report::export_page,
    .operand = {"DIR", "", "A directory of results"},
    .needs_operand = true};

}  // namespace stillfilm
