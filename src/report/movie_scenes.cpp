#include "report/movie_scenes.hpp"

#include <algorithm>
#include <cmath>

#include "report/domain_look.hpp"
#include "report/figure.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

constexpr size_t most_scenes = 600;

}  // namespace

MovieScenes::MovieScenes(const StoredResult& run)
    : run_(run),
      frames_(run),
      length_unit_(run.metres() > 0 ? 1e3 * run.metres() : 1),
      time_unit_(run.seconds() > 0 ? run.seconds() : 1) {
  const size_t all = frames_.times().size();
  for (size_t frame = 0; frame < all; frame += (all + most_scenes - 1) / most_scenes) {
    shown_.push_back(frame);
    for (const double h : frames_.height(frame).values) reach_ = std::max(reach_, std::abs(h - 1));
  }
  const StoredTable series(run.directory / "series.csv");
  times_ = series.numbers("t");
  sizes_ = series.numbers("rms");
}

std::string MovieScenes::opening(const std::string& terminal) const {
  std::string text = fmt::format(
      "set encoding utf8; set minussign; set terminal {}\nunset key; set tics out nomirror scale 0.5\n"
      "set palette defined (0 '#08306b', 1 '#2171b5', 2 '#6baed6', 3 '#c6dbef', 4 '#f7fbff'); set palette "
      "maxcolors 128\n$sizes << END\n",
      terminal);
  for (size_t i = 0; i < times_.size(); i += 1 + times_.size() / 2000)
    text += fmt::format("{:.8g} {:.5g}\n", times_[i] * time_unit_, std::max(sizes_[i], 1e-16));
  return text + "END\n";
}

MovieScenes::Drawing MovieScenes::film_from_above(const Surface& stored) const {
  const double aspect = std::clamp(stored.grid.width() / stored.grid.length(), 0.3, 1.0);
  const auto [least, most, across] = look_of(stored.grid.topology()).movie_points;
  const int nx = std::clamp(stored.grid.nx(), least, most);
  const Surface film = stored.resampled(nx, across);
  const FourierGrid grid = film.grid.scaled(length_unit_);
  std::string text = "$film << END\n";
  for (int j = 0; j <= grid.nz(); ++j) {
    for (int i = 0; i <= nx; ++i)
      text += fmt::format("{:.5g} {:.5g} {:.6g}\n", i * grid.length() / nx, j * grid.width() / grid.nz(),
                          length_unit_ * film.at(i, j));
    text += '\n';
  }
  const std::string unit = run_.metres() > 0 ? " (mm)" : "";
  const double low = length_unit_ * std::max(0.0, 1 - reach_), high = length_unit_ * (1 + reach_);
  return {
      text + "END\n",
      fmt::format(
          "set margins screen 0.17, screen 0.79, screen 0.45, screen 0.9; set view 50, 340, 1, 1; "
          "set xyplane 0; set border 3\n"
          "set xrange [0:{0}]; set yrange [0:{1}]; set zrange [{2}:{3}]; set cbrange [{2}:{4}]; unset "
          "ztics; set format xy '%h'\n"
          "set xtics {5:g} offset 0, -0.3; set ytics {6:g} offset -0.8, 0; set xlabel 'x{7}, downhill' "
          "offset 0, -0.6; set ylabel 'z{7}' offset -1, 0\n"
          "set colorbox user origin 0.9, 0.45 size 0.015, 0.4; set cblabel 'h{7}'; set cbtics {8:g}\n"
          "set pm3d scansautomatic; splot $film with pm3d\n",
          grid.length(), grid.width(), low, low + (high - low) * 1.6 / std::sqrt(aspect), high,
          tick_spacing(grid.length(), 7), tick_spacing(grid.width(), 4), unit, tick_spacing(high - low, 6))};
}

MovieScenes::Drawing MovieScenes::film_from_side(const Surface& stored) const {
  const Surface film = stored.resampled(std::max(512, stored.grid.nx()), 1);
  const FourierGrid grid = film.grid.scaled(length_unit_);
  std::string text = "$film << END\n";
  for (int i = 0; i <= grid.nx(); ++i)
    text += fmt::format("{:.6g} {:.6g}\n", i * grid.length() / grid.nx(), length_unit_ * film.at(i, 0));
  return {
      text + "END\n",
      fmt::format("set margins screen 0.12, screen 0.95, screen 0.45, screen 0.88; set border 3; set "
                  "format xy '%h'\n"
                  "set xrange [0:{0}]; set yrange [{1}:{2}]; set xtics auto; set ytics auto; set xlabel "
                  "'x{3}, downhill' offset 0, 0.4; set ylabel 'h{3}'\n"
                  "plot $film with filledcurves x1 linecolor rgb '#9ecae1', $film with lines linecolor rgb "
                  "'#08519c' linewidth 2\n",
                  grid.length(), length_unit_ * std::max(0.0, 1 - 4 * reach_),
                  length_unit_ * (1 + 1.1 * reach_), run_.metres() > 0 ? " (mm)" : "")};
}

std::string MovieScenes::history(double time) const {
  if (times_.size() < 2) return "";
  const auto [least, greatest] = padded_range(sizes_);
  const double high = std::ceil(std::log10(std::max(greatest, 1e-15))),
               low = std::clamp(std::floor(std::log10(std::max(least, 1e-16))), high - 6, high - 1);
  return fmt::format(
      "unset label; set margins screen 0.12, screen 0.95, screen 0.11, screen 0.26; set border 3; set "
      "logscale y; set format y '10^{{%L}}'\n"
      "set xrange [{0}:{1}]; set yrange [1e{2}:1e{3}]; set xtics auto offset 0, 0.4; set ytics 1e{4} offset "
      "0, 0; unset mytics\n"
      "set xlabel 't{5}' offset 0, 1; set ylabel '{6}' offset 0, 0\n"
      "plot $sizes with lines linecolor rgb '#c8c8c8' linewidth 2, $sizes using 1:($1 <= {7} ? $2 : NaN) "
      "with lines linecolor rgb '#d55e00' linewidth 3\nunset logscale\n",
      times_.front() * time_unit_, times_.back() * time_unit_, int(low), int(high),
      int(std::ceil((high - low) / 3)), run_.seconds() > 0 ? " (s)" : "",
      run_.summary["run"]["target_error"] ? "rms error" : "rms",
      time * time_unit_ + 1e-7 * std::abs(time * time_unit_));
}

std::string MovieScenes::scene(int number) const {
  const size_t frame = shown_.at(number);
  const double time = frames_.times()[frame];
  const bool controlled = std::ranges::any_of(frames_.amplitudes(frame), [](double a) { return a != 0; });
  const std::string clock =
      run_.seconds() > 0 ? fmt::format("{:.3f} s", time * time_unit_) : fmt::format("{:.1f}", time);
  const Surface height = frames_.height(frame);
  const Drawing film = height.grid.nz() > 1 ? film_from_above(height) : film_from_side(height);
  return fmt::format(
      "{}set multiplot; unset label; set label 't = {}' at screen 0.03, 0.95; set label '{}' at screen 0.97, "
      "0.95 right textcolor rgb '#d55e00'\n{}{}unset multiplot\n",
      film.data, clock, controlled ? "jets on" : "", film.commands, history(time));
}

}  // namespace stillfilm::report
