#include "report/passing_wave_figures.hpp"

#include "report/measures.hpp"
#include "report/si_axes.hpp"

namespace stillfilm::report {
namespace {

Figure along_x(Figure figure, const Case& c, const std::string& label, const SiAxis& si,
               const std::vector<Curve>& curves) {
  label_axes(figure, "x", label);
  figure.add("set xrange [0:{}]", c.domain.length);
  fit_curves(figure, curves);
  add_si_axis(figure, 'x', length_axis(c, "x"));
  add_si_axis(figure, 'y', si);
  plot_curves(figure, curves);
  return figure;
}

Figure spectra_figure(const StoredResult& run, double strongest) {
  const StoredTable table(run.directory / "spectra.csv");
  std::vector<std::string> places = table.texts("x");
  places.erase(std::unique(places.begin(), places.end()), places.end());
  std::vector<Curve> curves;
  const double top = 6 * strongest;
  for (const std::string& place : places) {
    const StoredTable there = table.where("x", place);
    Curve curve{"x = " + measured(there.numbers("x")[0], PageUnit::length, run.settings),
                there.numbers("frequency"), there.numbers("density"),
                line_style(static_cast<int>(curves.size()))};
    curve.x.erase(std::ranges::upper_bound(curve.x, top), curve.x.end());
    curve.y.resize(curve.x.size());
    curves.push_back(std::move(curve));
  }
  Figure figure("spectra", "The variance of h per unit of frequency, at places along the plate.");
  label_axes(figure, "angular frequency", "spectral density");
  figure.add("set xrange [0:{}]", top);
  add_si_axis(figure, 'x', hertz_axis(run.settings));
  use_decades(figure, curves, 10);
  plot_curves(figure, curves);
  return figure;
}

}  // namespace

std::vector<Figure> passing_wave_figures(const StoredResult& run) {
  const StoredTable table(run.directory / "along_plate.csv");
  Numbers frequencies = table.numbers("frequency");
  std::erase_if(frequencies, [](double frequency) { return !std::isfinite(frequency); });
  if (frequencies.empty()) return {};
  std::ranges::sort(frequencies);
  const Case& c = run.settings;
  const auto curve = [&](const char* column, const char* label, int colour) {
    return Curve{label, table.numbers("x"), table.numbers(column), line_style(colour)};
  };
  const SiAxis speed{"speed (mm/s)", run.metres() > 0 ? 1e3 * run.metres() / run.seconds() : 0};
  return {along_x({"crests", "The largest and the least h, once the run has settled."}, c, "h",
                  length_axis(c, "h"), {curve("crest", "crest", 0), curve("trough", "trough", 1)}),
          spectra_figure(run, frequencies[frequencies.size() / 2]),
          along_x({"wave-frequency", "The middle of the strongest band of the spectrum."}, c,
                  "angular frequency", hertz_axis(c), {curve("frequency", "", 0)}),
          along_x({"wave-speed",
                   "The speed of the waves, from how the flow rises with h. Near jets it means little."},
                  c, "speed", speed, {curve("speed", "", 0)})};
}

}  // namespace stillfilm::report
