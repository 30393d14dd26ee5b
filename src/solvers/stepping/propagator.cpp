#include "solvers/stepping/propagator.hpp"

#include <algorithm>
#include <utility>

namespace stillfilm {

Propagator::Propagator(const Eigenbasis& basis, const std::vector<InputSignal>& inputs)
    : basis_(basis),
      inputs_(inputs),
      moving_(new_table()),
      resting_(new_table()),
      f_slopes_(basis.grid(), static_cast<int>(inputs.size())) {}

Propagator::Table Propagator::new_table() const {
  return {basis_.coefficients<Phi>(), std::vector<std::array<double, 2>>(column_count(basis_.grid()))};
}

void Propagator::refresh(Table& table, int column, double speed) {
  Phi* all = table.values[column];
  if (std::exchange(table.steps[column], {step_.dt, speed}) == std::array{step_.dt, speed}) return;
  vectorised([&, dt = step_.dt] {
    const ComplexPack turning = {Pack{}, speed * wavenumbers(basis_.grid(), column)};
    const Eigenbasis::Wave* waves = basis_.waves(column);
    for (int i = 0, count = table.values.length(); i < count; ++i)
      all[i] = phi_of(dt * (waves[i].pole + turning));
  });
}

void Propagator::prepare_column(int column) {
  refresh(moving_, column, step_.speed);
  if (step_.speed != 0 && std::ranges::any_of(inputs_, &InputSignal::acts)) refresh(resting_, column, 0);
}

// The mean of f and of df/dt in the moving frame, and the change of f through the step there. They reach only
// the remainder, so a straight line serves for f.
void Propagator::average_input(int input, int column, MeanFilm& mean) {
  const InputSignal& signal = inputs_[input];
  if (signal.unused()) return;
  vectorised([&] {
    const Pack half = step_.speed * step_.dt / 2 * wavenumbers(basis_.grid(), column);
    const ComplexPack at_start = phasor(-half);
    const auto small = half * half < 1e-6;
    const Pack kept = small ? broadcast(1.0) : -at_start.im / half;
    const Pack turned = small ? half / 6 : (kept - at_start.re) / (2 * half);
    const ConstColumn f = signal.during(column);
    const ComplexPack *felt = signal.felt(column), *before = signal.before(column);
    ComplexPack *means = mean.f.column(column)[input], *rates = mean.f_t.column(column)[input],
                *slopes = f_slopes_.column(column)[input];
    const double overshoot = signal.overshoot(), over_dt = 1 / step_.dt;
    for (int i = 0, nz = basis_.grid().nz(); i < nz; ++i) {
      const ComplexPack level = mean_of(f, i), rise = f[1][i] + 0.5 * f[2][i] + (1.0 / 6) * f[3][i];
      const ComplexPack jump = f[0][i] - felt[i] + overshoot * (f[0][i] - before[i]);
      means[i] = kept * level + times_i(turned * rise);
      rates[i] = over_dt * (at_start * jump + kept * rise);
      slopes[i] = kept * rise + times_i(12 * turned * level);
    }
  });
}

inline void Propagator::pose_input(int input, int column, int m, MeanFilm& mean) const {
  const Folding folding(basis_.grid(), column);
  const int size = basis_.states(), sides = basis_.sides();
  const double dt = step_.dt;
  const Phi* phi = moving_.values[column] + m * size;
  const Eigenbasis::Wave* waves = basis_.waves(column) + m * size;
  const Eigenbasis::Coupling* couplings = basis_.couplings(input, column) + m * size;
  for (int side = 0; side < sides; ++side) {
    const ComplexPack f = folding.read(mean.f.column(column)[input], m, side);
    const ComplexPack f_t = folding.read(mean.f_t.column(column)[input], m, side);
    const ComplexPack f_slope = dt * folding.read(f_slopes_.column(column)[input], m, side);
    const ComplexPack early = dt * f - 0.5 * f_slope;
    ComplexPack *state = mean.state[column] + (m * sides + side) * size,
                *rate = mean.rate[column] + (m * sides + side) * size;
    for (int j = 0; j < size; ++j) {
      const auto& [drive, jump] = couplings[j];
      const ComplexPack response = plus_product(phi[j].second * early, phi[j].third, f_slope);
      state[j] = plus_product(plus_product(state[j], drive, response), jump, f);
      rate[j] =
          plus_product(plus_product(rate[j], drive, plus_product(f, waves[j].pole, response)), jump, f_t);
    }
  }
}

inline void Propagator::finish_input(int input, int column, int m, ComplexPack* end) const {
  const Folding folding(basis_.grid(), column);
  const int size = basis_.states(), sides = basis_.sides();
  const Phi* phi = at_rest(column) + m * size;
  const Eigenbasis::Coupling* couplings = basis_.couplings(input, column) + m * size;
  for (int side = 0; side < sides; ++side, end += size) {
    const auto term = [&](int k) {
      return step_.dt * folding.read(inputs_[input].during(column)[k], m, side);
    };
    const ComplexPack c0 = term(0), c1 = term(1), c2 = term(2), c3 = term(3);
    for (int j = 0; j < size; ++j) {
      const ComplexPack response = plus_product(phi[j].first * c0, phi[j].second, c1) +
                                   plus_product(phi[j].third * c2, phi[j].fourth, c3);
      end[j] = plus_product(end[j], couplings[j].input, response);
    }
  }
}

void Propagator::pose_column(int column, const ComplexPack* start, const ComplexPack* guess,
                             const ComplexPack* earlier, MeanFilm& mean) {
  const Phi* phi = moving_.values[column];
  const int inputs = static_cast<int>(inputs_.size());
  for (int input = 0; input < inputs; ++input) average_input(input, column, mean);
  vectorised([&, step = step_] {
    const double dt = step.dt;
    const Pack frequency = step.speed * wavenumbers(basis_.grid(), column);
    const ComplexPack to_middle = phasor(-dt / 2 * frequency),
                      from_earlier = -step.slope * phasor(-step.lag * frequency);
    const int size = basis_.states(), sides = basis_.sides();
    const Eigenbasis::Wave* waves = basis_.waves(column);
    ComplexPack *state = mean.state[column], *rate = mean.rate[column], *share = mean.share[column];
    ComplexPack *gains = mean.gain[column], *slopes = mean.slope[column];
    for (int m = 0; m < basis_.pairs(); ++m) {
      for (int j = 0, i = m * size; j < size; ++j, ++i) {
        // How the mean of ξ follows the mean of a force, and its change through the step.
        const ComplexPack of_slope = dt * (phi[i].third - 0.5 * phi[i].second);
        const ComplexPack gain = gains[i] = dt * phi[i].second + step.slope * of_slope;
        const ComplexPack of_start = to_middle * phi[i].first, of_earlier = from_earlier * of_slope,
                          pole = waves[i].pole;
        slopes[i] = pole + reciprocal(gain);
        for (int side = 0, at = m * sides * size + j; side < sides; ++side, at += size) {
          const ComplexPack unforced = state[at] =
              plus_product(of_start * start[at], of_earlier, earlier[at]);
          rate[at] = pole * unforced;
          share[at] = gain * guess[at];
        }
      }
      for (int input = 0; input < inputs; ++input) {
        if (inputs_[input].acts()) pose_input(input, column, m, mean);
      }
    }
  });
}

void Propagator::read_remainder(int column, const MeanFilm& mean, ComplexPack* remainder) const {
  vectorised([&] {
    const int size = basis_.states(), sides = basis_.sides();
    const ComplexPack *share = mean.share[column], *gains = mean.gain[column];
    for (int m = 0; m < basis_.pairs(); ++m) {
      for (int j = 0; j < size; ++j) {
        const ComplexPack over_gain = reciprocal(gains[m * size + j]);
        for (int side = 0, at = m * sides * size + j; side < sides; ++side, at += size)
          remainder[at] = over_gain * share[at];
      }
    }
  });
}

void Propagator::finish_column(int column, const ComplexPack* start, const ComplexPack* remainder,
                               const ComplexPack* earlier, ComplexPack* end) const {
  vectorised([&, step = step_] {
    const Pack frequency = step.speed * wavenumbers(basis_.grid(), column);
    const ComplexPack half_way = phasor(-step.dt / 2 * frequency), all_the_way = half_way * half_way;
    const ComplexPack to_end = step.dt * half_way, from_earlier = -phasor(-step.lag * frequency);
    const int size = basis_.states(), sides = basis_.sides();
    const Phi* phi = moving_.values[column];
    for (int m = 0; m < basis_.pairs(); ++m) {
      for (int j = 0, i = m * size; j < size; ++j, ++i) {
        const ComplexPack of_start = all_the_way * (1.0 + phi[i].growth);
        const ComplexPack of_change = to_end * (step.slope * (phi[i].second - 0.5 * phi[i].first));
        const ComplexPack of_now = plus_product(of_change, to_end, phi[i].first),
                          of_earlier = from_earlier * of_change;
        for (int side = 0, at = m * sides * size + j; side < sides; ++side, at += size) {
          end[at] = plus_product(plus_product(of_start * start[at], of_now, remainder[at]), of_earlier,
                                 earlier[at]);
        }
      }
      ComplexPack* waves = end + m * sides * size;
      for (int input = 0; input < std::ssize(inputs_); ++input) {
        if (inputs_[input].acts()) finish_input(input, column, m, waves);
      }
      // A wave that dies must reach zero, not the slow denormal numbers.
      for (Pack *part = as_packs(waves), *last = part + 2 * sides * size; part != last; ++part)
        *part = (*part + 1e-100) - 1e-100;
    }
  });
}

void Propagator::answer_column(int input, int column, ComplexPack* answer) {
  if (step_.speed != 0) refresh(resting_, column, 0);
  vectorised([&, dt = step_.dt] {
    const int size = basis_.states(), sides = basis_.sides();
    const auto [c0, c1, c2, c3] = inputs_[input].shape();
    const Phi* phi = at_rest(column);
    const Eigenbasis::Coupling* couplings = basis_.couplings(input, column);
    for (int m = 0; m < basis_.pairs(); ++m) {
      for (int j = 0, i = m * size; j < size; ++j, ++i) {
        const ComplexPack value =
            dt * couplings[i].input *
            (c0 * phi[i].first + c1 * phi[i].second + c2 * phi[i].third + c3 * phi[i].fourth);
        for (int side = 0; side < sides; ++side) answer[(m * sides + side) * size + j] = value;
      }
    }
  });
}

void Propagator::steer_column(int input, int column, const ComplexPack* answer, ComplexPack* end) const {
  vectorised([&] {
    const Folding folding(basis_.grid(), column);
    for (int m = 0, at = 0, size = basis_.states(); m < basis_.pairs(); ++m) {
      for (int side = 0; side < basis_.sides(); ++side) {
        const ComplexPack change = folding.read(inputs_[input].change(column), m, side);
        for (int j = 0; j < size; ++j, ++at) end[at] = plus_product(end[at], change, answer[at]);
      }
    }
  });
}

}  // namespace stillfilm
