#include "workflows/export/film_export.hpp"

#include <fmt/format.h>

#include "core/stopwatch.hpp"
#include "io/fields_file.hpp"
#include "io/vtk_files.hpp"
#include "stillfilm/case_file.hpp"
#include "storage/files.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

Case case_with_stored_film(const std::filesystem::path& source, const ExportSettings& settings,
                           const Destination& to) {
  if (settings.order)
    throw InputError(
        fmt::format("--order {}: is for --as controller, not --as {}", *settings.order, settings.format));
  std::error_code absent;
  if (!exists(source / "fields.nc", absent) || !exists(source / "case.toml", absent))
    throw InputError(
        fmt::format("{} holds no fields.nc with its case.toml; --as {} needs the results of `run` or `wave`",
                    source.string(), settings.format));
  if (equivalent(source, to.directory, absent))
    throw InputError(
        fmt::format("-o {}: the export would replace the results that it reads; choose another directory",
                    to.directory.string()));
  if (NetcdfFile::open(source / "fields.nc", fields_format).shape("time").at(0) == 0)
    throw InputError(fmt::format("{} holds no film yet", (source / "fields.nc").string()));
  return read_case(source / "case.toml");
}

void prepare_single_file(const Destination& to) {
  std::error_code error;
  if (exists(to.directory, error) && !to.overwrite)
    throw InputError(
        fmt::format("{} exists; choose another name, or use --overwrite", to.directory.string()));
  const std::filesystem::path folder = absolute(to.directory).parent_path();
  create_directories(folder, error);
  if (error) throw_file_error("create the directory", folder, error.value());
}

Json export_vtk(const std::filesystem::path& source, const ExportSettings& settings, const Destination& to,
                const Monitor& monitor) {
  const Stopwatch watch;
  // The grids of a list that is named get a folder beside it.
  const bool named = to.directory.extension() == ".pvd";
  const Destination folder{named ? to.directory.string().substr(0, to.directory.string().size() - 4) + "-vtk"
                                 : to.directory.string(),
                           to.overwrite};
  const Case c = case_with_stored_film(source, settings, folder);
  if (named) prepare_single_file(to);
  const NetcdfFile file = NetcdfFile::open(source / "fields.nc", fields_format);
  const std::vector<double> times = file.read("time");
  const FourierGrid grid(c.domain, static_cast<int>(file.shape("x").at(0)),
                         static_cast<int>(file.shape("z").at(0)));
  Results results("export", c, folder, monitor, {.converts = true});

  std::vector<std::pair<double, std::string>> grids;
  for (std::size_t i = 0; i < times.size(); ++i) {
    monitor.throw_if_stopped();
    monitor.progress("exporting", 1.0 * i / times.size());
    Snapshot record = read_record(file, i);
    record.sample.t = times[i];
    const std::string name = fmt::format("film_{:04}.vts", i);
    results.write(name, vtk_grid(record, grid.seen(), Scales(c.film)));
    grids.emplace_back(times[i], named ? (folder.directory.filename() / name).string() : name);
  }
  const std::filesystem::path list = named ? to.directory : results.file("film.pvd");
  write_file_atomically(list, vtk_collection(grids));
  monitor.progress("exporting", 1);

  Json summary;
  summary["export"] = {
      {"format", settings.format},
      {"explanation",
       fmt::format("Open {} in ParaView.{}", list.string(),
                   file.has("u") ? "" : " It has no velocity, as output.fields did not ask for it.")},
      {"file", list.filename().string()},
      {"frames", times.size()},
      {"seconds", watch.seconds()}};
  return results.finish(summary);
}

}  // namespace stillfilm
