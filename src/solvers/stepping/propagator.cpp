#include "solvers/stepping/propagator.hpp"

namespace stillfilm {

Propagator::Propagator(const Eigenbasis& basis, const Blowing& blowing)
    : basis_(basis),
      blowing_(blowing),
      moving_{basis.coefficients(sizeof(Phi) / sizeof(Pack)),
              std::vector<std::array<double, 2>>(column_count(basis.grid()))},
      resting_(moving_),
      f_slope_(basis.grid().spectrum_size()) {}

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
void Propagator::average_blowing(int n, MeanFilm& mean) {
  const int nz = basis_.grid().nz();
  const double half = basis_.grid().k(n) * step_.speed * step_.dt / 2;
  const bool small = std::abs(half) < 1e-3;
  const double kept = small ? 1 : std::sin(half) / half;
  const Complex turned(0, small ? half / 6 : (kept - std::cos(half)) / (2 * half));
  const Complex at_start = std::polar(1.0, -half);
  const Cubic& f = blowing_.during();
  for (int i = n * nz; i < (n + 1) * nz; ++i) {
    const Complex level = mean_of(f, i);
    const Complex rise = f[1][i] + 0.5 * f[2][i] + (1.0 / 6) * f[3][i];
    mean.f[i] = kept * level + turned * rise;
    const Complex jump =
        f[0][i] - blowing_.felt()[i] + blowing_.overshoot() * (f[0][i] - blowing_.before()[i]);
    mean.f_t[i] = (at_start * jump + kept * rise) * (1 / step_.dt);
    f_slope_[i] = kept * rise + 12.0 * turned * level;
  }
}

void Propagator::pose_column(int n, const Pack* start, const Pack* guess, const Pack* earlier,
                             MeanFilm& mean) {
  const Phi* phi = refresh(moving_, n, step_.speed);
  const bool blows = blowing_.acts();
  if (blows && step_.speed != 0) refresh(resting_, n, 0);
  average_blowing(n, mean);
  const double dt = step_.dt, frequency = basis_.grid().k(n) * step_.speed;
  const Complex to_middle = std::polar(1.0, -frequency * dt / 2);
  const Complex from_earlier = std::polar(step_.slope, -frequency * step_.lag);
  vectorised([&] {
    const Folding folding(basis_.grid(), n);
    const int size = basis_.states(), sides = basis_.sides(), first = n * basis_.grid().nz();
    const Eigenbasis::Wave* waves = basis_.waves(n);
    Pack *state = mean.state[n], *rate = mean.rate[n], *share = mean.share[n];
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      Pack f[2] = {}, f_t[2] = {}, f_slope[2] = {};
      for (int side = 0; side < sides && blows; ++side) {
        f[side] = folding.read(&mean.f[first], pack, side);
        f_t[side] = folding.read(&mean.f_t[first], pack, side);
        f_slope[side] = folding.read(&f_slope_[first], pack, side);
      }
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        // How the mean of ξ follows the mean of a force, and its change through the step.
        const Factor of_level(dt * phi[i].second), of_slope(dt * (phi[i].third - 0.5 * phi[i].second));
        const Pack gain = dt * (phi[i].second + step_.slope * (phi[i].third - 0.5 * phi[i].second));
        const Factor of_start(Factor(to_middle) * phi[i].first), pole(waves[i].pole), input(waves[i].input),
            jump(waves[i].jump);
        mean.gain[n][i] = gain;
        mean.slope[n][i] = waves[i].pole + reciprocal(gain);
        for (int side = 0, at = pack * sides * size + j; side < sides; ++side, at += size) {
          Pack xi = of_start * start[at] - of_slope * (Factor(from_earlier) * earlier[at]);
          if (blows) xi += input * (of_level * f[side] + of_slope * f_slope[side]);
          state[at] = blows ? xi + jump * f[side] : xi;
          rate[at] = blows ? pole * xi + input * f[side] + jump * f_t[side] : pole * xi;
          share[at] = Factor(gain) * guess[at];
        }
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
    const Folding folding(basis_.grid(), n);
    const int size = basis_.states(), sides = basis_.sides();
    const bool blows = blowing_.acts();
    const Phi *phi = reinterpret_cast<const Phi*>(moving_.values[n]), *rest = at_rest(n);
    const Eigenbasis::Wave* waves = basis_.waves(n);
    const Pack* share = mean.share[n];
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      Pack f[2][4] = {};
      for (int k = 0; k < 4 * sides && blows; ++k)
        f[k / 4][k % 4] = folding.read(&blowing_.during()[k % 4][n * basis_.grid().nz()], pack, k / 4);
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        const Factor over_gain(reciprocal(mean.gain[n][i]));
        const Factor of_start(Factor(to_end * to_end) * (Pack{1, 0, 1, 0} + phi[i].growth));
        const Factor of_level(Factor(dt * to_end) * phi[i].first);
        const Factor of_change(Factor(dt * step_.slope * to_end) * (phi[i].second - 0.5 * phi[i].first));
        for (int side = 0, at = pack * sides * size + j; side < sides; ++side, at += size) {
          const Pack g = remainder[at] = over_gain * share[at];
          Pack xi =
              of_start * start[at] + of_level * g + of_change * (g - Factor(from_earlier) * earlier[at]);
          if (blows) {
            xi += Factor(dt * waves[i].input) *
                  (Factor(rest[i].first) * f[side][0] + Factor(rest[i].second) * f[side][1] +
                   Factor(rest[i].third) * f[side][2] + Factor(rest[i].fourth) * f[side][3]);
          }
          // A wave that dies must reach zero, not the slow denormal numbers.
          end[at] = (xi + 1e-100) - 1e-100;
        }
      }
    }
  });
}

void Propagator::answer_column(int n, Pack* answer) {
  if (step_.speed != 0) refresh(resting_, n, 0);
  vectorised([&] {
    const int size = basis_.states(), sides = basis_.sides();
    const auto [c0, c1, c2, c3] = blowing_.shape();
    const Phi* phi = at_rest(n);
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        const Pack value = Factor(step_.dt * basis_.waves(n)[i].input) *
                           (c0 * phi[i].first + c1 * phi[i].second + c2 * phi[i].third + c3 * phi[i].fourth);
        for (int side = 0; side < sides; ++side) answer[(pack * sides + side) * size + j] = value;
      }
    }
  });
}

void Propagator::steer_column(int n, const Pack* answer, Pack* end) const {
  vectorised([&] {
    const Folding folding(basis_.grid(), n);
    for (int pack = 0, size = basis_.states(); pack < basis_.packs(); ++pack) {
      for (int side = 0; side < basis_.sides(); ++side) {
        const Factor change(folding.read(&blowing_.change()[n * basis_.grid().nz()], pack, side));
        for (int j = 0; j < size; ++j) *end++ += change * *answer++;
      }
    }
  });
}

}  // namespace stillfilm
