#include "simulation/probe_log.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t most_probe_readings = 4096;

}  // namespace

ProbeLog::ProbeLog(const FourierGrid& grid, ProbePlan plan) : plan_(std::move(plan)), shown_(grid.seen()) {
  if (!plan_.x.empty()) transform_.emplace(grid);
}

void ProbeLog::add(double time, Observation& film, double keep_from) {
  if (!transform_) return;
  while (!rows_.empty() && rows_.front()[0] < keep_from) rows_.pop_front();
  if (!rows_.empty() && time < rows_.back()[0] + 0.75 * plan_.interval) return;
  if (rows_.size() == most_probe_readings) rows_.pop_front();
  Field h(shown_.own_field_size()), q = h;
  transform_->to_plate(film.height(), h);
  transform_->to_plate(film.flux(), q);
  std::vector<double>& row = rows_.emplace_back(1, time);
  // Each quantity is the largest that any rank finds, so the lowest goes with its sign turned.
  for (const double x : plan_.x) {
    const long i = std::min<long>(std::lround(x * shown_.nx() / shown_.length()), shown_.nx() - 1);
    const bool first = shown_.crew().leads();
    row.insert(row.end(), {first ? h[i] : -HUGE_VAL, first ? q[i] : -HUGE_VAL});
    if (shown_.nz() == 1) continue;
    double high = -HUGE_VAL, deep = -HUGE_VAL;
    for (long at = i; at < std::ssize(h); at += shown_.nx()) {
      high = std::max(high, h[at]);
      deep = std::max(deep, -h[at]);
    }
    row.insert(row.end(), {high, deep});
  }
  shown_.crew().max(std::span(row).subspan(1));
  for (std::size_t i = 1 + lowest; shown_.nz() > 1 && i < row.size(); i += quantities()) row[i] = -row[i];
}

std::vector<double> ProbeLog::column(std::size_t index) const {
  std::vector<double> values;
  values.reserve(rows_.size());
  for (const std::vector<double>& row : rows_) values.push_back(row[index]);
  return values;
}

std::vector<double> ProbeLog::times() const { return column(0); }

std::vector<double> ProbeLog::values(Quantity quantity, int probe) const {
  return column(1 + probe * quantities() + (quantity < quantities() ? quantity : height));
}

void ProbeLog::save(NamedArrays& arrays) const {
  if (rows_.empty()) return;
  std::vector<double>& values = arrays["probes"] = {};
  for (const std::vector<double>& row : rows_) values.insert(values.end(), row.begin(), row.end());
}

void ProbeLog::restore(const NamedArrays& arrays) {
  rows_.clear();
  if (!arrays.contains("probes")) return;
  const std::vector<double>& values = stored_array(arrays, "probes");
  const long width = 1 + quantities() * std::ssize(plan_.x);
  if (values.size() % width != 0) refuse_state("probes", "is damaged");
  for (auto row = values.begin(); row != values.end(); row += width) rows_.emplace_back(row, row + width);
}

}  // namespace stillfilm
