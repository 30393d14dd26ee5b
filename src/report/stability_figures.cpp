#include "report/stability_figures.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/model.hpp"
#include "report/control_figures.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

using GrowthSample = std::array<double, 3>;  // l, k, growth

std::vector<GrowthSample> sorted_samples(const StoredTable& table) {
  const Numbers k = table.numbers("k"), l = table.numbers("l"), growth = table.numbers("growth");
  std::vector<GrowthSample> samples;
  for (size_t i = 0; i < k.size(); ++i) {
    if (std::isfinite(l[i] + k[i] + growth[i])) samples.push_back({l[i], k[i], growth[i]});
  }
  std::ranges::sort(samples);
  return samples;
}

double peak_of(const std::vector<Curve>& curves) {
  double peak = 0;
  for (const Curve& curve : curves) {
    for (const double growth : curve.y) peak = std::max(peak, growth);
  }
  return peak;
}

}  // namespace

void fit_growth_axis(Figure& figure, const std::vector<Curve>& curves) {
  mark_neutral(figure);
  const double fastest = peak_of(curves);
  if (fastest <= 1e-9) return figure.add("set offsets 0, 0, graph 0.05, graph 0.05");
  double lowest = 0;
  for (const Curve& curve : curves) lowest = std::min(lowest, padded_range(curve.y).first);
  figure.add("set yrange [{}:{}]", std::max(lowest, -fastest) - 0.15 * fastest, 1.15 * fastest);
  figure.window.first = -fastest;
}

std::vector<std::vector<Curve>> on_fitting_scales(const std::vector<Curve>& models) {
  std::vector<Curve> others = models;
  std::erase_if(others, [](const Curve& curve) { return curve.label == name(Model::benney); });
  if (peak_of(others) > 1e-9 && peak_of(models) > 2 * peak_of(others)) return {others, models};
  return {models};
}

std::vector<Figure> growth_figures(const std::vector<Dispersion>& films, const SiAxis& wavenumber,
                                   const SiAxis& growth_rate) {
  std::vector<Curve> all;
  double reach = 0;
  for (const Dispersion& film : films) {
    Curve curve{film.label, {}, {}, film.style};
    const std::vector<GrowthSample> samples = sorted_samples(film.samples);
    for (const auto& [l, k, growth] : samples) {
      if (l != samples[0][0]) break;
      curve.x.push_back(k);
      curve.y.push_back(growth);
      reach = std::max(reach, k);
    }
    all.push_back(std::move(curve));
  }
  std::vector<Figure> figures;
  for (const std::vector<Curve>& curves : on_fitting_scales(all)) {
    Figure figure = figures.empty() ? Figure("growth", "The growth rate of streamwise waves, with l = 0.")
                                    : Figure("growth-benney", "The same, on the scale of Benney's model.");
    label_axes(figure, "streamwise wavenumber k", "growth");
    figure.add("set xrange [0:{}]", reach);
    fit_growth_axis(figure, curves);
    add_si_axis(figure, 'x', wavenumber);
    add_si_axis(figure, 'y', growth_rate);
    if (growth_rate.factor == 0) put_key_outside(figure, curves);
    plot_curves(figure, curves);
    figures.push_back(std::move(figure));
  }
  return figures;
}

Figure neutral_figure(const std::vector<Dispersion>& films, const Domain& domain, const SiAxis& wavenumber) {
  Figure figure("neutral", "Neutral curves: waves exp(i(kx + lz)) inside a curve grow.");
  // Growth vanishes like k² + l² at the origin; divided by that, it crosses zero cleanly.
  figure.add("set contour; unset surface; set cntrparam levels discrete 0");
  std::vector<std::string> items;
  std::vector<Curve> legend = {{"modes that fit the box"}};
  double right = 0, top = 0;
  for (const Dispersion& film : films) {
    const std::vector<GrowthSample> samples = sorted_samples(film.samples);
    std::string rows;
    for (size_t i = 0; i < samples.size(); ++i) {
      const auto [l, k, growth] = samples[i];
      rows +=
          fmt::format("{}{:.6g} {:.6g} {:.6g}\n", i > 0 && l != samples[i - 1][0] ? "\n" : "", k, l, growth);
      if (growth <= 1e-12) continue;
      right = std::max(right, k);
      top = std::max(top, l);
    }
    legend.push_back({film.label});
    const std::string file = figure.store_text(film.label + ": k l growth", rows);
    figure.add("set table $curve{}; splot {} using 1:2:($3/($1**2 + $2**2 + 1e-12)) with lines; unset table",
               items.size(), file);
    items.push_back(fmt::format("$curve{} using 1:2 with {} title {}", items.size(), film.style,
                                gnuplot_text(film.label)));
  }
  const double dk = 2 * pi / domain.length, dl = 2 * pi / domain.width;
  right = std::max(1.15 * right, 1.5 * dk);
  top = std::max(1.2 * top, 1.5 * dl);
  constexpr int most_dots = 80;  // Along an axis; more would merge.
  std::vector<Numbers> modes(2);
  for (int n = 0; n * dk <= right && n < most_dots; ++n) {
    for (int m = 0; m * dl <= top && m < most_dots; ++m) {
      modes[0].push_back(n * dk);
      modes[1].push_back(m * dl);
    }
  }
  items.push_back(
      figure.store("k l", modes) +
      " with points pointtype 7 pointsize 0.4*marker linecolor rgb ink title 'modes that fit the box'");
  figure.add("set xrange [0:{}]; set yrange [0:{}]", right, top);
  figure.add("set xlabel 'streamwise wavenumber k'; set ylabel 'spanwise wavenumber l'");
  add_si_axis(figure, 'x', wavenumber);
  put_key_outside(figure, legend);
  figure.plot(items);
  return figure;
}

std::vector<Figure> stability_figures(const StoredResult& result) {
  const StoredTable table(result.directory / "dispersion.csv");
  std::vector<Dispersion> films;
  for (const std::string_view model : model_names()) {
    const int index = static_cast<int>(films.size());
    Dispersion film{std::string(model), line_style(index, index), table.where("model", std::string(model))};
    if (!film.samples.empty()) films.push_back(std::move(film));
  }
  if (films.empty()) return {};
  std::vector<Figure> figures =
      growth_figures(films, per_length_axis(result.settings, "k"), rate_axis(result.settings, "growth"));
  if (result.settings.grid.nz > 1)
    figures.insert(figures.begin(),
                   neutral_figure(films, result.settings.domain, per_length_axis(result.settings, "k")));
  return figures;
}

}  // namespace stillfilm::report
