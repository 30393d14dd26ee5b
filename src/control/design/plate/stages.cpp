#include "control/design/plate/stages.hpp"

#include <numeric>
#include <set>

#include "physics/film_constants.hpp"

namespace stillfilm {
namespace {

constexpr double largest_joint_amplification = 1e4;

Members between(const std::vector<Point>& layout, double from, double to) {
  Members members{.among = std::ssize(layout)};
  for (int i = 0; i < members.among; ++i) {
    if (layout[i].x >= from && layout[i].x < to) members.indices.push_back(i);
  }
  return members;
}

long column_in_whole(long column, const Members& inputs) {
  const long count = std::ssize(inputs.indices);
  return column / count * inputs.among + inputs.indices[column % count];
}

}  // namespace

Members Members::all(long count) {
  Members members{std::vector<int>(count), count};
  std::iota(members.indices.begin(), members.indices.end(), 0);
  return members;
}

std::vector<Point> Members::of(const std::vector<Point>& layout, double origin) const {
  std::vector<Point> points;
  points.reserve(indices.size());
  for (const int i : indices) points.push_back({layout[i].x - origin, layout[i].z});
  return points;
}

double near_field_reach(const Plant& plant) { return 8 / FilmConstants(plant.film).typical_wavenumber(); }

std::vector<PointRow> rows_of(const std::vector<Point>& layout, const std::vector<int>& groups) {
  std::vector<int> order(layout.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return layout[i].x; });
  std::vector<PointRow> rows;
  for (const int i : order) {
    if (rows.empty() || layout[i].x > rows.back().x + 1e-6 ||
        (!groups.empty() && groups[i] != groups[rows.back().members[0]]))
      rows.push_back({layout[i].x, {}});
    rows.back().members.push_back(i);
  }
  return rows;
}

std::vector<PlateStage> stages_of(const Plant& plant, const std::vector<Point>& jets,
                                  const std::vector<Point>& sensors, double end, Staging staging) {
  std::set<double> rows;
  if (staging == Staging::always ||
      plant.plate.growth * plant.grid.shown().length() > std::log(largest_joint_amplification)) {
    for (const Point sensor : sensors) rows.insert(sensor.x);
  }
  const double gap = near_field_reach(plant);
  const auto any = [](const std::vector<Point>& layout, double from, double to) {
    return !between(layout, from, to).indices.empty();
  };
  // The inlet's own actuator stands before x = 0.
  std::vector<double> starts = {-HUGE_VAL};
  for (const double x : rows) {
    if (any(sensors, starts.back(), x) && any(jets, starts.back(), x) && !any(jets, x - gap, x) &&
        any(jets, x, end))
      starts.push_back(x);
  }
  starts.push_back(HUGE_VAL);
  std::vector<PlateStage> stages;
  for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
    PlateStage& stage = stages.emplace_back(
        PlateStage{between(jets, starts[i], starts[i + 1]), between(sensors, starts[i], starts[i + 1]),
                   std::max(0.0, starts[i]), std::max(0.0, starts[i] - 2 * gap)});
    for (const int jet : stage.jets.indices) stage.last_jet = std::max(stage.last_jet, jets[jet].x);
    stage.last_point = stage.last_jet;
    for (const int sensor : stage.sensors.indices)
      stage.last_point = std::max(stage.last_point, sensors[sensor].x);
  }
  return stages;
}

std::vector<PlateStage> feedforward_stages(const Plant& plant, const std::vector<Point>& jets,
                                           const std::vector<Point>& sensors, double end) {
  std::vector<PlateStage> stages = stages_of(plant, jets, sensors, end, Staging::always);
  for (PlateStage& stage : stages) {
    const auto is_late = [&](int sensor) { return sensors[sensor].x > stage.last_jet; };
    if (std::ranges::all_of(stage.sensors.indices, is_late)) continue;
    std::erase_if(stage.sensors.indices, is_late);
    stage.last_point = stage.last_jet;
  }
  return stages;
}

double reach_of_stages(const LinearPlate& plate, const std::vector<PlateStage>& stages) {
  double reach = 0;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const double end = i + 1 < stages.size() ? stages[i + 1].last_jet : plate.plant().grid.shown().length();
    reach = std::max(reach, plate.reach(stages[i].last_point - stages[i].origin, end - stages[i].origin));
  }
  return reach;
}

Matrix part_of_filter(const Matrix& whole, const Members& outputs, const Members& inputs) {
  Matrix part(outputs.indices.size(), whole.cols() / inputs.among * std::ssize(inputs.indices));
  for (long column = 0; column < part.cols(); ++column)
    part.col(column) = whole(outputs.indices, column_in_whole(column, inputs));
  return part;
}

void set_part_of_filter(Matrix& whole, const Members& outputs, const Members& inputs, const Matrix& part) {
  const long columns = std::max(whole.cols(), part.cols() / std::ssize(inputs.indices) * inputs.among);
  whole.conservativeResizeLike(Matrix::Zero(outputs.among, columns));
  for (long column = 0; column < part.cols(); ++column)
    whole(outputs.indices, column_in_whole(column, inputs)) = part.col(column);
}

}  // namespace stillfilm
