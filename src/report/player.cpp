#include "report/player.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/build.hpp"
#include "report/domain_look.hpp"
#include "report/page.hpp"
#include "report/text.hpp"
#include "report_assets.hpp"

namespace stillfilm::report {
namespace {

constexpr size_t player_bytes = 1'700'000;
constexpr size_t most_player_frames = 401;

/// Rows of signed bytes, each row scaled by its own largest magnitude.
struct ScaledBytes {
  void append(const Numbers& values) {
    double scale = 0;
    for (const double value : values) scale = std::max(scale, std::abs(value));
    scales.push_back(scale);
    for (const double value : values)
      bytes += static_cast<char>(scale > 0 ? std::lround(127 * (value / scale)) : 0);
  }

  std::string bytes;
  Numbers scales;
};

std::string list_literal(const Numbers& values) { return fmt::format("[{:.7g}]", fmt::join(values, ",")); }

}  // namespace

std::string player_markup(const StoredResult& run, const StoredFrames& frames) {
  const size_t stored = frames.times().size();
  if (stored == 0) return "";
  const FourierGrid grid = grid_of(run.settings).seen();
  const DomainLook& look = look_of(run.settings);
  const auto [on_line, along, across] = look.player_points;
  const int nx = grid.nz() == 1 ? std::clamp(grid.nx(), on_line, 1024) : std::clamp(grid.nx(), 64, along);
  const int nz = grid.nz() == 1 ? 1 : std::clamp(grid.nz(), 48, across);
  const size_t frame_bytes = nx * nz + frames.actuators().size();
  const size_t most = std::clamp<size_t>(player_bytes / frame_bytes, 2, most_player_frames);
  const size_t stride = std::max<size_t>(1, (stored + most - 3) / (most - 1));

  ScaledBytes heights, amplitudes;
  Numbers times, rms, x, z;
  for (size_t step = 0; step < stored + stride - 1; step += stride) {
    const size_t frame = std::min(step, stored - 1);
    const Surface wave = frames.height(frame).waves();
    const double squares =
        std::inner_product(wave.values.begin(), wave.values.end(), wave.values.begin(), 0.0);
    times.push_back(frames.times()[frame]);
    rms.push_back(std::sqrt(squares / wave.values.size()));
    heights.append(wave.resampled(nx, nz).values);
    amplitudes.append(frames.amplitudes(frame));
  }
  for (const Point& actuator : frames.actuators()) {
    x.push_back(actuator.x);
    z.push_back(actuator.z);
  }
  // The page opens on the wave that the control meets.
  const size_t first = std::min<size_t>(std::ranges::lower_bound(times, 0) - times.begin(), times.size() - 1);

  const std::string data = fmt::format(
      R"({{"nx":{},"nz":{},"open":{},"length":{},"width":{},"metres":{},"seconds":{},"first":{},"times":{},"rms":{},)"
      R"("actuatorX":{},"actuatorZ":{},"heightScale":{},"amplitudeScale":{},"heights":"{}","amplitudes":"{}"}})",
      nx, nz, look.has_outlet, grid.length(), grid.width(), run.metres(), run.seconds(), first,
      list_literal(times), list_literal(rms), list_literal(x), list_literal(z), list_literal(heights.scales),
      list_literal(amplitudes.scales), base64(heights.bytes), base64(amplitudes.bytes));
  std::string note =
      "A circle marks blowing and a cross suction, the larger the stronger. Heights are exaggerated.";
  if (stride > 1)
    note += fmt::format(" The player holds {} of the {} frames in fields.nc.", times.size(), stored);
  return fmt::format(
      "{}{}<script id=\"frames\" type=\"application/json\">{}</script>\n<script>\n{}</script>\n",
      assets::player_html, note_markup(note), data, assets::player_js);
}

}  // namespace stillfilm::report
