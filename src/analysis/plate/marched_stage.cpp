#include "analysis/plate/marched_stage.hpp"

#include <set>

#include "core/aligned.hpp"
#include "core/exponential.hpp"

namespace stillfilm {
namespace {

std::vector<Point> moved_by(std::vector<Point> points, double distance) {
  for (Point& point : points) point.x += distance;
  return points;
}

std::set<double> rows_in(std::span<const Point> points) {
  std::set<double> rows;
  for (const Point point : points) rows.insert(point.x);
  return rows;
}

/// From all the sensors to all the jets, at one angle.
ComplexMatrix whole_filter(const SpanClasses& classes, const std::vector<OnCircle>& filters, int angle) {
  const int order = classes.order, count = filters[0].count();
  const SpanPattern &jets = classes.jets, &sensors = classes.sensors;
  ComplexMatrix whole(jets.points.size(), sensors.points.size());
  for (int apart = 0; apart < order; ++apart) {
    ComplexMatrix block = ComplexMatrix::Zero(jets.size(), sensors.size());
    for (int index = 0; index < order; ++index) {
      const Complex turn = std::polar(1.0 / order, 2 * pi * index * apart / order);
      if (index < classes.distinct()) {
        block += turn * filters[index][angle];
      } else {
        block += turn * filters[order - index][(count - angle) % count].conjugate();
      }
    }
    for (int shift = 0; shift < order; ++shift) {
      for (int c = 0; c < jets.size(); ++c) {
        for (int d = 0; d < sensors.size(); ++d)
          whole(jets.points[c * order + (shift + apart) % order], sensors.points[d * order + shift]) =
              block(c, d);
      }
    }
  }
  return whole;
}

/// Each row is the spectrum of a signal, which is clipped in time.
void clip_signals(ComplexMatrix& spectra, const ActuatorSet& actuators) {
  const int size = static_cast<int>(spectra.cols());
  const FftwPlan to_points(FftwPlan::Direction::to_points, size, 1, {1, 1}, {1, 1}),
      to_modes(FftwPlan::Direction::to_modes, size, 1, {1, 1}, {1, 1});
  AlignedVector<Complex> modes(size), values(size);
  for (long jet = 0; auto spectrum : spectra.rowwise()) {
    const ActuatorGroup& group = actuators.of(jet++);
    std::ranges::copy(spectrum, modes.begin());
    to_points(modes.data(), values.data());
    for (Complex& value : values) value = std::clamp(value.real(), group.lowest(), group.highest()) / size;
    to_modes(values.data(), modes.data());
    std::ranges::copy(modes, spectrum.begin());
  }
}

}  // namespace

MarchedStage::MarchedStage(WaveMarch& march, const Rig& rig, const LawOnRig& law, int part, Random& random)
    : march_(march),
      grid_(rig.plant.grid),
      actuators_(law.parts[part].actuators),
      read_(march.readings(law.parts[part].sensors.slope)),
      timing_(law.timing),
      jets_(moved_by(law.parts[part].jets, law.parts[part].origin)),
      sensors_(moved_by(law.parts[part].sensors.positions, law.parts[part].origin)),
      bins_(std::min(march.samples(), 4 * (march.count() + 1))),
      noise_(sensors_.size(), bins_) {
  std::set<double> rows = rows_in(jets_);
  rows.merge(rows_in(sensors_));
  rows_.assign(rows.begin(), rows.end());

  const LawPart& own = law.parts[part];
  const SpanClasses classes(grid_, own.jets, own.sensors.positions, own.symmetric, actuators_.drives);
  std::vector<OnCircle> filters;
  filters.reserve(classes.distinct());
  for (int index = 0; index < classes.distinct(); ++index)
    filters.push_back(closed_filter_at(classes, index, own, law.echoes[part], march.samples()));
  for (int bin = 0; 2 * bin <= bins_; ++bin) filters_.push_back(whole_filter(classes, filters, bin));
  for (Complex& value : noise_.reshaped())
    value = std::polar(law.noise / std::sqrt(march.samples()), 2 * pi * random.uniform());
}

void MarchedStage::act(WaveMarch::Waves& waves, double x, Memory& memory) const {
  if (memory.own.size() == 0) {
    memory.readings = noise_;
  } else {
    waves -= march_.carried(memory.own, x - memory.x);
  }
  read(waves, x, memory.readings);
  const ComplexMatrix asked = amplitudes(memory.readings, memory.large && actuators_.bounded());
  memory.own = 0 * waves;
  memory.x = x;
  for (const PointRow& row : rows_of(jets_, actuators_.drives)) {
    if (row.x > x) break;
    const ActuatorGroup& group = actuators_.of(row.members[0]);
    const double sigma = group.size.sigmas(grid_)[0];
    const WaveMarch::Waves flows = flows_of(row, asked),
                           launched = march_.launched(sigma, row.x, x, group.input) * flows;
    // A jet stands between the waves that come and those that leave.
    if (memory.large && row.x == x)
      waves += march_.scattered(waves + memory.own + launched / 2, march_.spread(sigma, row.x) * flows,
                                group.input);
    memory.own += launched;
  }
  waves += memory.own;
}

// Frequencies that the sampling cannot tell apart share a bin.
void MarchedStage::read(const WaveMarch::Waves& waves, double x, ComplexMatrix& readings) const {
  const int last = march_.last_m();
  for (const double row : rows_in(sensors_)) {
    if (row < x) continue;
    const ComplexMatrix there = march_.carried(waves, row - x) * read_;
    for (int i = 0; i < std::ssize(sensors_); ++i) {
      if (sensors_[i].x != row) continue;
      const ComplexVector h =
          there * ComplexVector::NullaryExpr(2 * last + 1, [&](Eigen::Index column) {
            return std::polar(1.0, grid_.l(static_cast<int>(column) - last) * sensors_[i].z);
          });
      readings.row(i) = noise_.row(i);
      for (int n = 0; n < march_.count(); ++n) {
        const Complex value =
            h[n] * march_.phase(n, row) * std::polar(1.0, march_.frequency(n) * timing_.delay);
        const int bin = (n + 1) % bins_;
        readings(i, bin) += value;
        readings(i, (bins_ - bin) % bins_) += std::conj(value);
      }
    }
  }
}

ComplexMatrix MarchedStage::amplitudes(const ComplexMatrix& readings, bool clipped) const {
  ComplexMatrix spectra(jets_.size(), bins_);
  for (int bin = 0; 2 * bin <= bins_; ++bin) {
    const ComplexVector answer = filters_[bin].lazyProduct(readings.col(bin));
    spectra.col((bins_ - bin) % bins_) = answer.conjugate();
    spectra.col(bin) = answer;
  }
  if (clipped) clip_signals(spectra, actuators_);
  return spectra;
}

WaveMarch::Waves MarchedStage::flows_of(const PointRow& row, const ComplexMatrix& amplitudes) const {
  const int last = march_.last_m();
  const ActuatorGroup& group = actuators_.of(row.members[0]);
  ComplexMatrix held(march_.count(), row.members.size());
  for (int n = 0; n < march_.count(); ++n)
    held.row(n) =
        amplitudes(row.members, (n + 1) % bins_) * group.response(timing_.interval, march_.frequency(n));
  return held *
         ComplexMatrix::NullaryExpr(held.cols(), 2 * last + 1, [&](Eigen::Index i, Eigen::Index column) {
           return group.across(grid_, static_cast<int>(column) - last, jets_[row.members[i]].z);
         });
}

}  // namespace stillfilm
