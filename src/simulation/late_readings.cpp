#include "simulation/late_readings.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr double same_time = 1e-8;

/// That of the law, or else the ticks that a law would have, with the delay as it was given.
Timing timing_of_readings(const Chain& chain, const Rig& rig) {
  if (chain.has_law() && chain.timing().sampled()) return chain.timing();
  Timing timing{rig.sensors.interval > 0 ? rig.sensors.interval : rig.step};
  if (rig.sensors.delay / timing.interval <= longest_delay) timing = rig.timing();
  timing.delay = rig.sensors.delay;
  return timing;
}

}  // namespace

LateReadings::LateReadings(ClosedLoopSimulation& simulation, const Rig& rig, double memory)
    : simulation_(simulation),
      timing_(timing_of_readings(simulation.chain(), rig)),
      kept_(timing_.delay + memory) {
  record();
}

void LateReadings::record(double time, Observation& film) {
  if (kept_ == 0) return;
  // Those of a step that was tried again.
  while (!records_.empty() && records_.back().time >= time) records_.pop_back();
  SensorArray& sensors = simulation_.chain().sensors();
  records_.push_back({time, std::vector<double>(sensors.count())});
  sensors.read_exactly(film.height(), records_.back().heights);
  while (records_.size() > 4 && records_[4].time < simulation_.time() - kept_) records_.pop_front();
}

void LateReadings::advance_to(double end, double due, const Monitor& monitor,
                              const std::function<void()>& after_step) {
  if (kept_ == 0) return simulation_.advance_to(end, monitor, {after_step});
  const auto note_step = [&] {
    record();
    if (after_step) after_step();
  };
  if (kept_ > timing_.delay) return simulation_.advance_to(end, monitor, {note_step});
  const auto next_reading = [&, first = due - timing_.delay](double time) {
    return first + timing_.interval * std::max(0.0, std::ceil((time + same_time - first) / timing_.interval));
  };
  simulation_.advance_to(
      end, monitor, {note_step, next_reading, [&](double time, Observation& film) { record(time, film); }});
}

// A cubic through the records around it. One that nearly repeats its neighbour would only magnify errors.
std::vector<double> LateReadings::heights_at(double time) const {
  const long count = std::ssize(records_);
  const long after = std::min<long>(
      count - 1, std::ranges::lower_bound(records_, time - same_time, {}, &Record::time) - records_.begin());
  if (after == 0 || records_[after].time <= time + same_time) return records_[after].heights;
  std::vector<long> nodes = {after - 1, after};
  const double least_gap = (records_[after].time - records_[after - 1].time) / 5;
  const auto add_beyond = [&](long from, long way) {
    long i = from;
    while (i >= 0 && i < count && std::abs(records_[i].time - records_[from].time) < least_gap) i += way;
    if (i >= 0 && i < count) nodes.push_back(i);
  };
  add_beyond(after, 1);
  add_beyond(after - 1, -1);
  if (nodes.size() == 3 && nodes[2] < after) add_beyond(nodes[2], -1);
  std::vector<double> heights(records_[after].heights.size());
  for (const long i : nodes) {
    double weight = 1;
    for (const long j : nodes)
      weight *= i == j ? 1 : (time - records_[j].time) / (records_[i].time - records_[j].time);
    for (std::size_t s = 0; s < heights.size(); ++s) heights[s] += weight * records_[i].heights[s];
  }
  return heights;
}

std::vector<double> LateReadings::at(double time) {
  Chain& chain = simulation_.chain();
  if (records_.empty() && !chain.estimator()) {
    const std::span readings = chain.read(simulation_.time(), simulation_.observation());
    return {readings.begin(), readings.end()};
  }
  const double taken = time - timing_.delay;
  std::vector<double> heights(chain.sensors().count(), 1);
  if (records_.empty()) {
    chain.sensors().read_exactly(simulation_.observation().height(), heights);
  } else if (taken < records_.front().time - same_time) {
    return heights;
  } else {
    heights = heights_at(taken);
  }
  chain.sensors().add_faults(taken, chain.noise_stream(taken, timing_), heights);
  return heights;
}

void LateReadings::save(NamedArrays& arrays) const {
  if (records_.empty()) return;
  std::vector<double>& values = arrays["readings"] = {static_cast<double>(records_[0].heights.size())};
  for (const auto& [time, heights] : records_) {
    values.push_back(time);
    values.insert(values.end(), heights.begin(), heights.end());
  }
}

void LateReadings::restore(const NamedArrays& arrays) {
  records_.clear();
  if (kept_ > 0 && arrays.contains("readings")) {
    const std::vector<double>& values = stored_array(arrays, "readings");
    const auto count = static_cast<long>(simulation_.chain().sensors().count());
    const bool fits = !values.empty() && values[0] == static_cast<double>(count);
    for (long i = 1; fits && i + count < std::ssize(values); i += 1 + count)
      records_.push_back({values[i], {values.begin() + i + 1, values.begin() + i + 1 + count}});
  }
  if (records_.empty()) record();
}

}  // namespace stillfilm
