#include "solvers/stepping/propagator.hpp"

#include <algorithm>

namespace stillfilm {

Propagator::Propagator(const Eigenbasis& basis, const std::vector<InputSignal>& inputs)
    : basis_(basis),
      inputs_(inputs),
      moving_{basis.coefficients(sizeof(Phi) / sizeof(Pack)),
              std::vector<std::array<double, 2>>(column_count(basis.grid()))},
      resting_(moving_),
      f_slopes_(inputs.size(), Spectrum(basis.grid().spectrum_size())) {}

const Phi* Propagator::refresh(Table& table, int n, double speed) {
  Phi* all = reinterpret_cast<Phi*>(table.values[n]);
  if (std::exchange(table.steps[n], {step_.dt, speed}) == std::array{step_.dt, speed}) return all;
  vectorised([&] {
    const Pack turning = broadcast(Complex(0, basis_.grid().k(n) * speed));
    const int size = basis_.states(), count = basis_.packs() * size;
    for (int i = 0; i < count; ++i) all[i].growth = step_.dt * (basis_.waves(n)[i].pole + turning);
    for (int i = 0; i < count; i += size) evaluate_phi({all + i, all + i + size});
  });
  return all;
}

// The mean of f and of df/dt in the moving frame, and the change of f through the step there. They reach only
// the remainder, so a straight line serves for f.
void Propagator::average_input(int input, int n, MeanFilm& mean) {
  const int nz = basis_.grid().nz();
  const double half = basis_.grid().k(n) * step_.speed * step_.dt / 2;
  const bool small = std::abs(half) < 1e-3;
  const double kept = small ? 1 : std::sin(half) / half;
  const Complex turned(0, small ? half / 6 : (kept - std::cos(half)) / (2 * half));
  const Complex at_start = std::polar(1.0, -half);
  const InputSignal& signal = inputs_[input];
  const Cubic& f = signal.during();
  for (int i = n * nz; i < (n + 1) * nz; ++i) {
    const Complex level = mean_of(f, i);
    const Complex rise = f[1][i] + 0.5 * f[2][i] + (1.0 / 6) * f[3][i];
    mean.inputs[input].f[i] = kept * level + turned * rise;
    const Complex jump = f[0][i] - signal.felt()[i] + signal.overshoot() * (f[0][i] - signal.before()[i]);
    mean.inputs[input].f_t[i] = (at_start * jump + kept * rise) * (1 / step_.dt);
    f_slopes_[input][i] = kept * rise + 12.0 * turned * level;
  }
}

inline void Propagator::pose_input(int input, int n, int pack, MeanFilm& mean) const {
  const Folding folding(basis_.grid(), n);
  const int size = basis_.states(), sides = basis_.sides(), first = n * basis_.grid().nz();
  const Phi* phi = reinterpret_cast<const Phi*>(moving_.values[n]) + pack * size;
  const Eigenbasis::Wave* waves = basis_.waves(n) + pack * size;
  const Eigenbasis::Coupling* couplings = basis_.couplings(input, n) + pack * size;
  Pack *state = mean.state[n] + pack * sides * size, *rate = mean.rate[n] + pack * sides * size;
  Pack f[2] = {}, f_t[2] = {}, f_slope[2] = {};
  for (int side = 0; side < sides; ++side) {
    f[side] = folding.read(&mean.inputs[input].f[first], pack, side);
    f_t[side] = folding.read(&mean.inputs[input].f_t[first], pack, side);
    f_slope[side] = folding.read(&f_slopes_[input][first], pack, side);
  }
  for (int j = 0; j < size; ++j) {
    const Factor of_level(step_.dt * phi[j].second),
        of_slope(step_.dt * (phi[j].third - 0.5 * phi[j].second));
    const Factor pole(waves[j].pole), drive(couplings[j].input), jump(couplings[j].jump);
    for (int side = 0, at = j; side < sides; ++side, at += size) {
      const Pack xi = drive * (of_level * f[side] + of_slope * f_slope[side]);
      state[at] += xi + jump * f[side];
      rate[at] += pole * xi + drive * f[side] + jump * f_t[side];
    }
  }
}

inline void Propagator::finish_input(int input, int n, int pack, Pack* end) const {
  const Folding folding(basis_.grid(), n);
  const int size = basis_.states(), sides = basis_.sides();
  const Phi* phi = at_rest(n) + pack * size;
  const Eigenbasis::Coupling* couplings = basis_.couplings(input, n) + pack * size;
  Pack f[2][4];
  for (int k = 0; k < 4 * sides; ++k)
    f[k / 4][k % 4] = folding.read(&inputs_[input].during()[k % 4][n * basis_.grid().nz()], pack, k / 4);
  for (int j = 0; j < size; ++j) {
    for (int side = 0; side < sides; ++side) {
      end[side * size + j] += Factor(step_.dt * couplings[j].input) *
                              (Factor(phi[j].first) * f[side][0] + Factor(phi[j].second) * f[side][1] +
                               Factor(phi[j].third) * f[side][2] + Factor(phi[j].fourth) * f[side][3]);
    }
  }
}

void Propagator::pose_column(int n, const Pack* start, const Pack* guess, const Pack* earlier,
                             MeanFilm& mean) {
  const Phi* phi = refresh(moving_, n, step_.speed);
  const int inputs = static_cast<int>(inputs_.size());
  if (step_.speed != 0 && std::ranges::any_of(inputs_, &InputSignal::acts)) refresh(resting_, n, 0);
  for (int input = 0; input < inputs; ++input) average_input(input, n, mean);
  const double dt = step_.dt, frequency = basis_.grid().k(n) * step_.speed;
  const Complex to_middle = std::polar(1.0, -frequency * dt / 2);
  const Complex from_earlier = std::polar(step_.slope, -frequency * step_.lag);
  vectorised([&] {
    const int size = basis_.states(), sides = basis_.sides();
    const Eigenbasis::Wave* waves = basis_.waves(n);
    Pack *state = mean.state[n], *rate = mean.rate[n], *share = mean.share[n];
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        // How the mean of ξ follows the mean of a force, and its change through the step.
        const Factor of_slope(dt * (phi[i].third - 0.5 * phi[i].second));
        const Pack gain = dt * (phi[i].second + step_.slope * (phi[i].third - 0.5 * phi[i].second));
        const Factor of_start(Factor(to_middle) * phi[i].first), pole(waves[i].pole);
        mean.gain[n][i] = gain;
        mean.slope[n][i] = waves[i].pole + reciprocal(gain);
        for (int side = 0, at = pack * sides * size + j; side < sides; ++side, at += size) {
          state[at] = of_start * start[at] - of_slope * (Factor(from_earlier) * earlier[at]);
          rate[at] = pole * state[at];
          share[at] = Factor(gain) * guess[at];
        }
      }
      for (int input = 0; input < inputs; ++input) {
        if (inputs_[input].acts()) pose_input(input, n, pack, mean);
      }
    }
  });
}

void Propagator::finish_column(int n, const Pack* start, const Pack* earlier, const MeanFilm& mean,
                               Pack* remainder, Pack* end) const {
  const double dt = step_.dt, frequency = basis_.grid().k(n) * step_.speed;
  const Complex to_end = std::polar(1.0, -frequency * dt / 2);
  const Complex from_earlier = std::polar(1.0, -frequency * step_.lag);
  vectorised([&] {
    const int size = basis_.states(), sides = basis_.sides();
    const Phi* phi = reinterpret_cast<const Phi*>(moving_.values[n]);
    const Pack* share = mean.share[n];
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        const Factor over_gain(reciprocal(mean.gain[n][i]));
        const Factor of_start(Factor(to_end * to_end) * (Pack{1, 0, 1, 0} + phi[i].growth));
        const Factor of_level(Factor(dt * to_end) * phi[i].first);
        const Factor of_change(Factor(dt * step_.slope * to_end) * (phi[i].second - 0.5 * phi[i].first));
        for (int side = 0, at = pack * sides * size + j; side < sides; ++side, at += size) {
          const Pack g = remainder[at] = over_gain * share[at];
          end[at] =
              of_start * start[at] + of_level * g + of_change * (g - Factor(from_earlier) * earlier[at]);
        }
      }
      Pack* waves = end + pack * sides * size;
      for (int input = 0; input < std::ssize(inputs_); ++input) {
        if (inputs_[input].acts()) finish_input(input, n, pack, waves);
      }
      // A wave that dies must reach zero, not the slow denormal numbers.
      for (int i = 0; i < sides * size; ++i) waves[i] = (waves[i] + 1e-100) - 1e-100;
    }
  });
}

void Propagator::answer_column(int input, int n, Pack* answer) {
  if (step_.speed != 0) refresh(resting_, n, 0);
  vectorised([&] {
    const int size = basis_.states(), sides = basis_.sides();
    const auto [c0, c1, c2, c3] = inputs_[input].shape();
    const Phi* phi = at_rest(n);
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        const Pack value = Factor(step_.dt * basis_.couplings(input, n)[i].input) *
                           (c0 * phi[i].first + c1 * phi[i].second + c2 * phi[i].third + c3 * phi[i].fourth);
        for (int side = 0; side < sides; ++side) answer[(pack * sides + side) * size + j] = value;
      }
    }
  });
}

void Propagator::steer_column(int input, int n, const Pack* answer, Pack* end) const {
  vectorised([&] {
    const Folding folding(basis_.grid(), n);
    for (int pack = 0, size = basis_.states(); pack < basis_.packs(); ++pack) {
      for (int side = 0; side < basis_.sides(); ++side) {
        const Factor change(folding.read(&inputs_[input].change()[n * basis_.grid().nz()], pack, side));
        for (int j = 0; j < size; ++j) *end++ += change * *answer++;
      }
    }
  });
}

}  // namespace stillfilm
