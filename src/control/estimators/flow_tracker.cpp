#include "control/estimators/flow_tracker.hpp"

#include <algorithm>

namespace stillfilm {

long FlowTracker::memory_size() const {
  return 2 + signals.cols() + (2 + lags()) * signals.rows() + (std::ssize(targets) + 1) * std::ssize(flows);
}

double FlowTracker::flow_at(double place) const {
  const double from_first = place + 0.5 * (std::ssize(flows) - 1);
  const long low = std::clamp<long>(static_cast<long>(from_first), 0, std::ssize(flows) - 2);
  return std::lerp(flows[low], flows[low + 1], from_first - low);
}

Tracking::Tracking(const FlowTracker& tracker, long sensors, std::span<double> memory)
    : tracker_(tracker),
      belief_(memory[0]),
      updates_(memory[1]),
      last_(&memory[2], tracker.signals.cols(), 1),
      levels_(last_.data() + last_.size(), tracker.signals.rows(), 1),
      absent_(levels_.data() + levels_.size(), tracker.signals.rows(), 1),
      history_(absent_.data() + absent_.size(), tracker.lags(), tracker.signals.rows()),
      squares_(history_.data() + history_.size(), std::ssize(tracker.flows), std::ssize(tracker.targets)),
      scores_(squares_.data() + squares_.size(), squares_.rows(), 1),
      missing_(Vector::Zero(sensors)),
      errors_(squares_.rows()) {}

void Tracking::note_amplitudes(std::span<const double> amplitudes) {
  std::ranges::copy(amplitudes, last_.data() + missing_.size());
}

void Tracking::read(std::span<const double> heights) {
  for (long i = 0; i < missing_.size(); ++i) last_(i) = missing_[i] > 0 ? last_(i) : heights[i] - 1;
  for (long s = 0; s < levels_.size(); ++s) {
    const double value = tracker_.signals.row(s).dot(last_.col(0));
    absent_(s) +=
        tracker_.error_rate * (tracker_.signals.row(s).head(missing_.size()).dot(missing_) - absent_(s));
    levels_(s) += (updates_ == 0 ? 1 : tracker_.level_rate) * (value - levels_(s));
    std::shift_right(&history_(0, s), &history_(0, s) + history_.rows(), 1);
    history_(0, s) = value - levels_(s);
  }
  missing_.setZero();
  // Nothing can be predicted until the filters have something to work on.
  if (updates_ < history_.rows()) {
    ++updates_;
    return;
  }
  score_flows();

  Eigen::Index best = 0;
  if (scores_.col(0).minCoeff(&best) == scores_.maxCoeff()) return;
  double place = static_cast<double>(best) - 0.5 * (scores_.size() - 1);
  if (best > 0 && best + 1 < scores_.size()) {
    const double below = scores_(best - 1) - scores_(best), above = scores_(best + 1) - scores_(best);
    place += (below - above) / (2 * (below + above));
  }
  belief_ += tracker_.belief_rate * (place - belief_);
}

// Each error counts against the least that its gauge has lately had. So a gauge among large waves, which no
// flow can predict, has little say.
void Tracking::score_flows() {
  scores_ *= 1 - tracker_.score_rate;
  for (int gauge = 0; gauge < squares_.cols(); ++gauge) {
    errors_.setConstant(history_(0, tracker_.targets[gauge]));
    for (const auto& [own, signal, taps] : tracker_.paths) {
      if (own == gauge) errors_.noalias() -= taps.transpose() * history_.col(signal);
    }
    errors_ = errors_.cwiseAbs2();
    squares_.col(gauge) += tracker_.error_rate * (errors_ - squares_.col(gauge));
    const double least = squares_.col(gauge).minCoeff();
    if (least < 1e-24 || absent_(tracker_.sources[gauge]) + absent_(tracker_.targets[gauge]) > 0.5) continue;
    scores_.array() +=
        tracker_.score_rate * errors_.array() / (least + errors_.array() / FlowTracker::worst_score);
  }
}

}  // namespace stillfilm
