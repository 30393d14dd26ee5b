// Frames of a run, chosen and scaled so that each shows something.
#pragma once

#include <string>
#include <vector>

#include "report/panels.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// Up to six frames, on about `points` points along x. Under a law that works they follow the fall of the
/// waves.
std::vector<Panel> snapshot_panels(const StoredResult& run, const StoredFrames& frames, int points);
/// It has waves, but would look blank on this scale.
bool is_faint(const Panel& panel, const ColourScale& scale);
/// All on one scale. A film that would look blank on it is magnified, and its title says how much.
Figure snapshot_figure(const std::string& name, std::vector<PanelRow> rows, double metres = 0);

}  // namespace stillfilm::report
