#include "report/snapshots.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "report/film_figures.hpp"

namespace stillfilm::report {
namespace {

/// When the rms has gone given shares of the way to its last value. Empty unless it halves, at least.
Numbers times_of_fall(const StoredResult& run, double first) {
  const StoredTable series(run.directory / "series.csv");
  const Numbers t = series.numbers("t"), rms = series.numbers("rms");
  const size_t start = std::ranges::lower_bound(t, first) - t.begin();
  if (start >= t.size() || !(rms.back() < rms[start] / 2)) return {};
  Numbers times;
  size_t i = start;
  for (const double left : {0.7, 0.5, 0.3, 0.15}) {
    while (rms[i] > rms.back() + left * (rms[start] - rms.back())) ++i;
    times.push_back(t[i]);
  }
  return times;
}

std::set<size_t> snapshot_frames(const StoredResult& run, const StoredFrames& frames, bool controlled) {
  const double last = frames.times().back();
  const double first = controlled ? std::max(0.0, frames.times().front()) : frames.times().front();
  Numbers wanted = times_of_fall(run, first);
  // Even steps make up the number, where the waves do not fall or several of those times share a frame.
  for (const double part : {0.2, 0.4, 0.6, 0.8}) wanted.push_back(first + part * (last - first));
  std::set<size_t> chosen = {frames.nearest(first), frames.nearest(last)};
  for (size_t i = 0; i < wanted.size() && chosen.size() < 6; ++i) chosen.insert(frames.nearest(wanted[i]));
  return chosen;
}

constexpr double waves_of_round_off = 1e-11;

}  // namespace

bool is_faint(const Panel& panel, const ColourScale& scale) {
  const double size = largest_departure(panel, scale.centre);
  return size >= waves_of_round_off && size <= scale.reach / 10;
}

std::vector<Panel> snapshot_panels(const StoredResult& run, const StoredFrames& frames, int points) {
  std::vector<Panel> panels;
  if (frames.times().empty()) return panels;
  const bool controlled = run.settings.control.law != Law::none && frames.times().back() > 0;
  for (const size_t frame : snapshot_frames(run, frames, controlled)) {
    const Surface height = frames.height(frame);
    const double aspect = std::clamp(height.grid.width() / height.grid.length(), 0.25, 2.0);
    const int along = height.grid.nz() == 1 ? std::max(256, height.grid.nx()) : points;
    Panel panel{time_title(run, frames.times()[frame]), height.resampled(along, int(points * aspect))};
    if (controlled) {
      panel.actuators = frames.actuators();
      panel.amplitudes = frames.amplitudes(frame);
    }
    panels.push_back(std::move(panel));
  }
  return panels;
}

Figure snapshot_figure(const std::string& name, std::vector<PanelRow> rows, double metres) {
  Figure figure(name, "The thickness h. Downhill is to the right.");
  ColourScale scale{"h", 1, largest_departure(rows, 1)};
  // From above, colours stop at h = 0 and 2, so that a blow-up does not wash out the rest.
  if (rows[0].panels[0].surface.grid.nz() > 1) scale.reach = std::min(scale.reach, 1.0);
  if (scale.reach < waves_of_round_off) scale.reach = 0.1;
  if (scale.reach < 1e-3) scale = {"h − 1", 0, scale.reach};
  for (PanelRow& row : rows) {
    for (Panel& panel : row.panels) {
      if (scale.centre == 0) panel.surface = panel.surface.waves();
      // A round factor that fills between a third and five sixths of the scale.
      if (!panel.true_to_scale && is_faint(panel, scale))
        panel.magnification = tick_spacing(scale.reach / largest_departure(panel, scale.centre), 3);
    }
  }
  draw_heights(figure, std::move(rows), scale, metres);
  return figure;
}

}  // namespace stillfilm::report
