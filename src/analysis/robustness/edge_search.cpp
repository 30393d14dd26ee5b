#include "analysis/robustness/edge_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace stillfilm {
namespace {

class EdgeSearch {
 public:
  EdgeSearch(const Sounding& start, const SearchReach& stretch) : stretch_(stretch), trials_{{0, start}} {}

  /// Empty once the answer is known.
  std::optional<double> next() {
    for (int i = 0; i + 1 < passed(); ++i) {
      if (const std::optional<double> peak = hidden_peak(i)) return peak;
      if (sweeps_too_far(trials_[i], trials_[i + 1])) return (trials_[i].place + trials_[i + 1].place) / 2;
    }
    if (!failed()) return good().place < stretch_.last ? std::optional(step_on()) : std::nullopt;
    return can_split(good().place, trials_.back().place) ? std::optional(close_in()) : std::nullopt;
  }

  void add(double place, Sounding sounding) {
    auto later = std::ranges::upper_bound(trials_, place, {}, &Trial::place);
    if (!sounding.passes) later = trials_.erase(later, trials_.end());
    before_ = std::exchange(latest_, *trials_.insert(later, {place, std::move(sounding)}));
  }

  std::optional<Edge> edge() const {
    return failed() ? std::optional(Edge{good().place, trials_.back().sounding.trouble}) : std::nullopt;
  }

 private:
  struct Trial {
    double place = 0;
    Sounding sounding;

    /// NaN if it is not known.
    double operator[](int hazard) const {
      const auto found = sounding.hazards.find(hazard);
      return found == sounding.hazards.end() ? NAN : found->second;
    }
  };

  static double slope(const Trial& a, const Trial& b, int hazard) {
    return (b[hazard] - a[hazard]) / (b.place - a.place);
  }
  /// Where the line through both trials reaches zero.
  static double root(const Trial& a, const Trial& b, int hazard) {
    return b.place - b[hazard] / slope(a, b, hazard);
  }

  bool failed() const { return !trials_.back().sounding.passes; }
  int passed() const { return static_cast<int>(trials_.size()) - (failed() ? 1 : 0); }
  const Trial& good() const { return trials_[passed() - 1]; }
  double precision(double place) const {
    return std::max(0.01 * std::min(place, 2 * stretch_.longest), 1e-4 * stretch_.first);
  }
  bool can_split(double low, double high) const { return high - low > precision(low); }

  double step_on() const {
    const Trial& last = good();
    const double longest = std::min(stretch_.first + stretch_.growth * last.place, stretch_.longest);
    double step = longest;
    for (const auto& [hazard, value] : last.sounding.hazards) {
      const double ahead = passed() > 1 ? root(trials_[passed() - 2], last, hazard) - last.place : NAN;
      if (ahead > 0) step = std::min(step, std::max(1.05 * ahead, longest / 4));
    }
    return std::min(last.place + step, stretch_.last);
  }

  // By the secant on the hazard that failed, and by halving where that is slow or has nothing to go on.
  double close_in() {
    const Trial &low = good(), &high = trials_.back();
    const double width = high.place - low.place, middle = low.place + width / 2;
    widths_.push_back(width);
    const auto& hazards = high.sounding.hazards;
    if (hazards.empty() || (widths_.size() > 3 && width > widths_.end()[-4] / 4)) return middle;
    const int worst =
        std::ranges::max_element(hazards, {}, [](const auto& each) { return each.second; })->first;
    const auto within = [&](double place) { return place > low.place && place < high.place; };
    double guess = root(before_, latest_, worst);
    if (!within(guess)) guess = root(low, high, worst);
    if (!within(guess)) return middle;
    // A little towards the farther end, so that a good guess brings that end in.
    const double aside = 0.4 * precision(guess);
    return std::clamp(guess + (guess < middle ? aside : -aside), low.place + std::min(aside, width / 2),
                      high.place - std::min(aside, width / 2));
  }

  // A resonance that could undo a wave's damping is about as wide as that damping.
  bool sweeps_too_far(const Trial& low, const Trial& high) const {
    if (high.place - low.place < 2 * precision(std::max(low.place, stretch_.longest))) return false;
    return std::ranges::any_of(low.sounding.frequencies, [&](const auto& entry) {
      const auto later = high.sounding.frequencies.find(entry.first);
      return later != high.sounding.frequencies.end() &&
             std::abs(later->second - entry.second) > -2 * std::fmax(low[entry.first], high[entry.first]);
    });
  }

  // A hazard that rises into a gap and falls out of it stays below the two lines, if it is concave there.
  std::optional<double> hidden_peak(int gap) const {
    const Trial &low = trials_[gap], &high = trials_[gap + 1];
    if (!can_split(low.place, high.place)) return std::nullopt;
    const bool is_last = gap + 2 == std::ssize(trials_);
    if (is_last && high.place < stretch_.last) return std::nullopt;
    const double width = high.place - low.place;
    for (const auto& [hazard, value] : low.sounding.hazards) {
      double rise = gap > 0 ? slope(trials_[gap - 1], low, hazard) : NAN;
      double fall = is_last ? NAN : -slope(high, trials_[gap + 2], hazard);
      // On the flank of a narrow peak the lines are too shallow, so they must be steeper than the gap's own.
      if (rise > 0 && fall > 0) {
        const double least = 1.5 * std::abs(slope(low, high, hazard));
        rise = std::max(rise, least);
        fall = std::max(fall, least);
      }
      if (std::isnan(rise)) rise = fall;
      if (std::isnan(fall)) fall = rise;
      if (!(rise > 0 && fall > 0)) continue;
      const double share = (high[hazard] - value + fall * width) / ((rise + fall) * width);
      if (!(share > 0 && share < 1)) continue;
      const double peak = value + rise * share * width, seen = std::max(value, high[hazard]);
      // Three times the height that the lines allow, for it need not be concave.
      if (seen + 3 * (peak - seen) > 0) return low.place + std::clamp(share, 0.25, 0.75) * width;
    }
    return std::nullopt;
  }

  SearchReach stretch_;
  std::vector<Trial> trials_;  // In order. Only the last may have failed.
  Trial latest_, before_;
  std::vector<double> widths_;  // Of the bracket, at each try to close it.
};

}  // namespace

std::optional<Edge> first_edge(const std::function<Sounding(double)>& sound, const Sounding& start,
                               const SearchReach& stretch) {
  EdgeSearch search(start, stretch);
  while (const std::optional<double> place = search.next()) search.add(*place, sound(*place));
  return search.edge();
}

}  // namespace stillfilm
