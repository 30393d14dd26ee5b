#include "analysis/plate/row_search.hpp"

#include <map>

#include "analysis/placement/refine.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "analysis/plate/row_trial.hpp"
#include "core/stopwatch.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// A run, and a real rig, differ from what is expected.
constexpr double row_margin = 1.25;
// If this many more rows do not halve the rms, the sensors' noise has set it.
constexpr int fruitless_rows = 3;

/// Of jets and of sensors.
struct RowShape {
  std::array<int, 2> rows, lengths;
  int jets() const { return rows[0] * lengths[0]; }
};

class RowSearch {
 public:
  RowSearch(const LawRequest& request, bool zone_is_given, double seconds, const Monitor& monitor)
      : rig_(request.rig),
        seconds_(seconds),
        monitor_(monitor),
        length_(rig_.plant.grid.shown().length()),
        plane_(rig_.plant.grid.nz() == 1 || rig_.actuators.groups[rig_.actuators.movable()].slot),
        shortest_row_(plane_ ? 1 : rig_.plant.grid.waves_across(widest_growing_mode(rig_.plant))),
        trial_(request, zone_is_given, monitor) {}

  PlacedRows with_count(int jets) && {
    const int sensors =
        rig_.sensors.positions.empty() ? jets : static_cast<int>(rig_.sensors.positions.size());
    const std::array choices = {row_lengths(jets), row_lengths(sensors)};
    for (std::size_t i = 0; i < std::max(choices[0].size(), choices[1].size()); ++i) {
      const std::array lengths = {choices[0][std::min(i, choices[0].size() - 1)],
                                  choices[1][std::min(i, choices[1].size() - 1)]};
      try_even_rows({{jets / lengths[0], sensors / lengths[1]}, lengths});
    }
    if (best_[jets].places.empty()) throw no_law();
    refine(best_[jets].shape, 0, 40);
    return result(best_[jets]);
  }

  // Even rows give a count that is enough. Each smaller one is then refined, until one falls short.
  PlacedRows leaving(double rms) && {
    const double aim = rms / row_margin;
    const int length = best_row_length();
    const auto shape = [&](int rows) { return RowShape{{rows, rows}, {length, length}}; };
    const auto best = [&](int rows) -> const Layout& { return best_[rows * length]; };
    int rows = 1;
    for (int last_gain = 1; rows * 2 * lead() <= length_ && !out_of_time(); ++rows) {
      try_even_rows(shape(rows));
      if (best(rows).outcome.expected <= aim) break;
      if (best(rows).outcome.linear < 0.5 * best(last_gain).outcome.linear ||
          best(rows).outcome.expected < 0.5 * best(last_gain).outcome.expected ||
          !(best(rows).outcome.expected < 0.5 * saturated_rms))
        last_gain = rows;
      if (rows - last_gain >= fruitless_rows) break;
    }
    const auto least =
        std::ranges::min_element(best_, {}, [](const auto& entry) { return entry.second.score; });
    if (least == best_.end() || least->second.shape.rows[0] == 0) throw no_law();
    rows = least->second.shape.rows[0];
    if (best(rows).outcome.expected > aim) refine(shape(rows), aim, 8);
    while (rows > 1 && best(rows).outcome.expected <= aim && best(rows - 1).shape.rows[0] > 0) {
      refine(shape(rows - 1), aim, 8);
      if (best(rows - 1).outcome.expected > aim) break;
      --rows;
    }
    if (best(rows).outcome.expected <= aim) refine(shape(rows), 0, 4);
    return result(best(rows));
  }

 private:
  struct Layout {
    RowShape shape = {};
    std::vector<double> places;  // Of the rows of jets, and then of those of sensors.
    RowOutcome outcome;
    double score = HUGE_VAL;
  };

  static NumericalError no_law() {
    return NumericalError("no law could be designed for any of the layouts tried");
  }

  /// A good way from sensors to their jets. Within half of it from the inlet, they would feel how that is
  /// driven.
  double lead() const { return std::min(20.0, 0.1 * length_); }

  /// The fewest in a row that tell the growing modes apart, and the next few choices.
  std::vector<int> row_lengths(int count) const {
    if (plane_) return {1};
    std::vector<int> lengths;
    for (int length = std::min(count, shortest_row_); length <= count && lengths.size() < 3; ++length) {
      if (count % length == 0) lengths.push_back(length);
    }
    return lengths;
  }

  /// A longer row is worth it if it halves what linear theory leaves behind one row.
  int best_row_length() {
    if (plane_) return 1;
    const auto linear = [&](int length) {
      return trial_(points_of({1.5 * lead()}, length), points_of({0.5 * lead()}, length)).linear;
    };
    int length = shortest_row_;
    for (double now = linear(length); length < shortest_row_ + 3; ++length) {
      const double longer = linear(length + 1);
      if (!(longer < 0.5 * now)) break;
      now = longer;
    }
    return length;
  }

  /// The first sensors at `first`, the last `share` of the way on from there, and jets `gap` behind each.
  std::vector<double> even_rows(const RowShape& shape, double first, double share, double gap) const {
    std::vector<double> places;
    for (int kind = 0; kind < 2; ++kind) {
      for (int i = 0; i < shape.rows[kind]; ++i) {
        const double x = first + (kind == 0 ? gap : 0) +
                         share * (length_ - first - gap - lead() / 2) * i / shape.rows[kind];
        places.push_back(std::clamp(x, lead() / 2, 0.98 * length_));
      }
    }
    return places;
  }

  void try_even_rows(const RowShape& shape) {
    const double gap = std::min(2 * lead(), length_ / (2 * shape.rows[0] + 2));
    score(shape, even_rows(shape, lead() / 2, 0.6, lead()));
    score(shape, even_rows(shape, lead(), 1, gap));
    score(shape, even_rows(shape, length_ / (2 * shape.rows[0] + 2), 1, gap));
  }

  /// Until the expected rms is down to `aim`, with about this many evaluations for each row.
  void refine(RowShape shape, double aim, int evaluations) {
    const Layout& best = best_[shape.jets()];
    minimise(
        best.places,
        {std::min(0.05, 0.2 / shape.rows[0]) * length_, evaluations * static_cast<int>(best.places.size())},
        {lead() / 2, 0.98 * length_}, [&](const std::vector<double>& places) {
          return best.outcome.expected > aim ? score(shape, places) : std::nullopt;
        });
  }

  std::vector<Point> points_of(const std::vector<double>& rows, int length) const {
    const double gap = plane_ ? 0 : rig_.plant.grid.width() / length;
    std::vector<Point> points;
    for (const double x : rows) {
      for (int i = 0; i < length; ++i) points.push_back({x, (i + 0.5) * gap});
    }
    return points;
  }

  /// The jets and the sensors, each from the inlet on.
  std::array<std::vector<Point>, 2> points_of(const RowShape& shape, std::vector<double> places) const {
    const auto middle = places.begin() + shape.rows[0];
    std::sort(places.begin(), middle);
    std::sort(middle, places.end());
    return {points_of({places.begin(), middle}, shape.lengths[0]),
            points_of({middle, places.end()}, shape.lengths[1])};
  }

  bool out_of_time() {
    return result_.ran_out_of_time = result_.evaluations > 0 && watch_.seconds() > seconds_;
  }

  /// The logarithm of the rms, with a penalty. Empty once the time is up.
  std::optional<double> score(const RowShape& shape, const std::vector<double>& places) {
    if (out_of_time()) return std::nullopt;
    monitor_.progress("place", watch_.seconds() / seconds_);
    const auto [jets, sensors] = points_of(shape, places);
    ++result_.evaluations;
    const RowOutcome outcome = trial_(jets, sensors);
    // Linear theory still tells layouts apart where the waves have levelled off.
    const double value = std::log(std::clamp(outcome.expected, 1e-30, 1e30)) +
                         0.02 * std::log(std::clamp(outcome.linear, 1e-30, 1e300)) + crowding(jets, sensors);
    if (Layout& best = best_[shape.jets()]; std::isfinite(outcome.expected) && value < best.score) {
      best = {shape, places, outcome, value};
      result_.history.push_back({result_.evaluations, watch_.seconds(), shape.jets(), outcome.expected});
    }
    return value;
  }

  /// A sensor right beside a jet reads mostly that jet's own dent, so its law would rest on the jet's exact
  /// shape.
  double crowding(const std::vector<Point>& jets, const std::vector<Point>& sensors) const {
    double nearest = HUGE_VAL;
    for (const Point sensor : sensors) {
      for (const Point jet : jets) nearest = std::min(nearest, std::abs(jet.x - sensor.x));
    }
    return 10 * std::pow(std::max(0.0, 1 - 2 * nearest / lead()), 2);
  }

  PlacedRows result(const Layout& layout) {
    auto [jets, sensors] = points_of(layout.shape, layout.places);
    result_.jets = rig_.plant.grid.facing(std::move(jets));
    result_.sensors = rig_.plant.grid.facing(std::move(sensors));
    result_.rows = layout.shape.rows[0];
    result_.rms = layout.outcome.expected;
    return std::move(result_);
  }

  Stopwatch watch_;
  const Rig& rig_;
  double seconds_;
  const Monitor& monitor_;
  double length_;
  bool plane_;  // Whether a row is one slot.
  int shortest_row_;
  RowTrial trial_;
  std::map<int, Layout> best_;  // By the count of jets.
  PlacedRows result_;
};

}  // namespace

PlacedRows place_rows(const LawRequest& request, bool zone_is_given, const PlacementSettings& settings,
                      const Monitor& monitor) {
  RowSearch search(request, zone_is_given, settings.seconds, monitor);
  return settings.outlet_rms ? std::move(search).leaving(*settings.outlet_rms)
                             : std::move(search).with_count(settings.count);
}

}  // namespace stillfilm
