#include "analysis/plate/row_search.hpp"

#include <numeric>

#include "analysis/placement/refine.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "core/stopwatch.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

class RowSearch {
 public:
  RowSearch(const LawRequest& request, bool zone_is_given, const PlacementSettings& settings,
            const Monitor& monitor)
      : request_(request),
        zone_is_given_(zone_is_given),
        seconds_(settings.seconds),
        monitor_(monitor),
        length_(request.rig.plant.grid.shown().length()),
        widest_(widest_growing_mode(request.rig.plant)),
        // The modes that grow, and those that a row could mistake for them.
        plate_(request.design_plant(), request.rig.jet_size,
               std::min(request.rig.plant.grid.max_m(), 4 * widest_ + 2), monitor),
        expected_(plate_.plant(), expected_inlet(request.rig.plant, request.rig.inlet)),
        flow_(plate_.plant(), predicted_inlet(request.rig)),
        counts_{settings.count, request.rig.sensors.positions.empty()
                                    ? settings.count
                                    : static_cast<int>(request.rig.sensors.positions.size())} {}

  PlacedRows run() && {
    // The fewest in a row that tell the growing modes apart, and the next few choices.
    std::array<std::vector<int>, 2> choices = {row_lengths(counts_[0]), row_lengths(counts_[1])};
    std::array<int, 2> best_lengths = {};
    std::vector<double> best_start;
    for (std::size_t i = 0; i < std::max(choices[0].size(), choices[1].size()); ++i) {
      const std::array lengths = {choices[0][std::min(i, choices[0].size() - 1)],
                                  choices[1][std::min(i, choices[1].size() - 1)]};
      for (const double reach : {0.5, 0.9}) {
        const double before = least_score_;
        const std::vector<double> start = spread_rows(lengths, reach);
        score(lengths, start);
        if (least_score_ < before) std::tie(best_lengths, best_start) = std::pair(lengths, start);
      }
    }
    if (best_start.empty()) throw NumericalError("no law could be designed for any of the layouts tried");
    minimise(best_start, {0.05 * length_, 40 * static_cast<int>(best_start.size())},
             std::array{lead() / 2, 0.98 * length_},
             [&](const std::vector<double>& rows) { return score(best_lengths, rows); });
    return std::move(result_);
  }

 private:
  /// A good way from sensors to their jets. Within half of it from the inlet, they would feel how that is
  /// driven.
  double lead() const { return std::min(20.0, 0.1 * length_); }

  std::vector<int> row_lengths(int count) const {
    if (plate_.plant().grid.nz() == 1) return {1};
    std::vector<int> lengths;
    for (int length = std::min(count, 2 * widest_ + 1); length <= count && lengths.size() < 3; ++length) {
      if (count % length == 0) lengths.push_back(length);
    }
    return lengths;
  }

  /// The rows of jets and then those of sensors, each a little upstream of its jets.
  std::vector<double> spread_rows(std::array<int, 2> lengths, double reach) const {
    std::vector<double> rows;
    for (int kind = 0; kind < 2; ++kind) {
      const int count = counts_[kind] / lengths[kind];
      for (int i = 0; i < count; ++i)
        rows.push_back((kind == 0 ? 1.5 : 0.5) * lead() + reach * (length_ - 2 * lead()) * i / count);
    }
    return rows;
  }

  /// The logarithm of the rms, with a penalty. Empty once the time is up.
  std::optional<double> score(std::array<int, 2> lengths, const std::vector<double>& rows) {
    if (result_.evaluations > 0 && watch_.seconds() > seconds_) {
      result_.ran_out_of_time = true;
      return std::nullopt;
    }
    monitor_.progress("place", watch_.seconds() / seconds_);
    Rig rig = request_.rig;
    auto row = rows.begin();
    for (int kind = 0; std::vector<Point> * points : {&rig.jets, &rig.sensors.positions}) {
      points->clear();
      const double gap = rig.plant.grid.nz() == 1 ? 0 : rig.plant.grid.width() / lengths[kind];
      for (int i = 0; i < counts_[kind]; ++i)
        points->push_back({row[i / lengths[kind]], (i % lengths[kind] + 0.5) * gap});
      row += counts_[kind] / lengths[kind];
      ++kind;
    }
    if (!zone_is_given_) rig.objective.zone = {std::ranges::max(rig.jets, {}, &Point::x).x, length_};
    ++result_.evaluations;
    const double rms = predicted_rms(rig), value = std::log(std::min(rms, 1e30)) + crowding(rig);
    if (std::isfinite(rms) && value < least_score_) {
      least_score_ = value;
      std::tie(result_.jets, result_.sensors, result_.rms) = std::tuple(rig.jets, rig.sensors.positions, rms);
      result_.history.push_back({result_.evaluations, watch_.seconds(), rms});
    }
    return value;
  }

  /// A sensor right beside a jet reads mostly that jet's own dent, so its law would rest on the jet's exact
  /// shape.
  double crowding(const Rig& rig) const {
    double nearest = HUGE_VAL;
    for (const Point sensor : rig.sensors.positions) {
      for (const Point jet : rig.jets) nearest = std::min(nearest, std::abs(jet.x - sensor.x));
    }
    return 10 * std::pow(std::max(0.0, 1 - 2 * nearest / lead()), 2);
  }

  // Linear theory alone would put the jets at the outlet, where the waves are easiest to read. But waves of
  // rms a leave about a² that no linear law cancels, and that grows again.
  double expected_rms(const PlatePrediction& prediction, const Rig& rig) const {
    const auto [from, to] = zone_is_given_ ? rig.objective.zone : std::array{length_, length_};
    const std::size_t first = prediction.index_at(from), last = prediction.index_at(to);
    const std::size_t jets = prediction.index_at(std::ranges::max(rig.jets, {}, &Point::x).x - lead() / 2);
    const double* rms = prediction.with.data();
    const double linear =
        std::sqrt(std::inner_product(rms + first, rms + last + 1, rms + first, 0.0) / (1.0 + last - first));
    return std::hypot(linear, std::pow(rms[jets], 2) * prediction.without[last] / prediction.without[jets],
                      std::pow(*std::max_element(rms, rms + last + 1), 2));
  }

  double predicted_rms(const Rig& rig) const {
    const Monitor quiet{.stop_requested = monitor_.stop_requested};
    try {
      const DesignedLaw law =
          sampled_law(rig, std::make_shared<const ControllerModel>(
                               design_for_plate(rig, plate_, expected_, request_.filter.least_noise, quiet)));
      const PlatePrediction prediction = predict_along_plate(rig, plate_, flow_, law, quiet);
      return prediction.stable ? expected_rms(prediction, rig) : HUGE_VAL;
    } catch (const NumericalError&) {
      return HUGE_VAL;
    }
  }

  Stopwatch watch_;
  const LawRequest& request_;
  bool zone_is_given_;
  double seconds_;
  const Monitor& monitor_;
  double length_;
  int widest_;
  LinearPlate plate_;
  InletFlow expected_, flow_;
  std::array<int, 2> counts_;  // Of jets and of sensors.
  PlacedRows result_;
  double least_score_ = HUGE_VAL;
};

}  // namespace

PlacedRows place_rows(const LawRequest& request, bool zone_is_given, const PlacementSettings& settings,
                      const Monitor& monitor) {
  return RowSearch(request, zone_is_given, settings, monitor).run();
}

}  // namespace stillfilm
