#include "solvers/stepping/remainders.hpp"

#include <algorithm>

namespace stillfilm {

Remainders::Remainders(const Eigenbasis& basis, const std::vector<InputSignal>& inputs)
    : basis_(basis),
      inputs_(inputs),
      levels_(depth + 1, basis.coordinates()),
      law_errors_(basis.grid().spectrum_size()),
      sums_(column_count(basis.grid())) {
  restart();
}

void Remainders::restart() {
  for (Columns& level : levels_) std::ranges::fill(level.values(), 0);
  steps_.fill(1);
  // The start is like a jump, with nothing before it.
  jumps_ = 1;
  order_ = 0;
  speed_ = 0;
}

Propagator::Step Remainders::begin(double dt, bool thin) {
  for (int i = 0; i < depth; ++i)
    lags_[i] = (i == 0 ? dt / 2 : lags_[i - 1] + steps_[i - 1] / 2) + steps_[i] / 2;
  for (int order = 1; order <= depth; ++order) {
    // Levels that lie close together would magnify their errors.
    if (order > 1 && lags_[order - 1] - lags_[order - 2] < dt / 5) {
      weights_[order] = weights_[order - 1];
      continue;
    }
    for (int i = 0; i < order; ++i) {
      weights_[order][i] = 1;
      for (int j = 0; j < order; ++j) weights_[order][i] *= j == i ? 1 : lags_[j] / (lags_[j] - lags_[i]);
    }
  }
  return step_ = {dt, speed_, rough() || thin || (jumps() && order_ < 2) ? 0 : dt / lags_[0], lags_[0]};
}

void Remainders::guess_column(int n, int packs) {
  const double frequency = basis_.grid().k(n) * speed_;
  std::array<Complex, depth> weights;
  for (int i = 0; i < depth; ++i) weights[i] = weights_[order_][i] * std::polar(1.0, -frequency * lags_[i]);
  vectorised([&] {
    const int count = packs * basis_.sides() * basis_.states();
    const Factor first(weights[0]), second(weights[1]), third(weights[2]);
    const Pack *a = levels_[1][n], *b = levels_[2][n], *c = levels_[3][n];
    Pack* guess = levels_[0][n];
    for (int i = 0; i < count; ++i) guess[i] = first * a[i] + second * b[i] + third * c[i];
    std::fill(guess + count, guess + levels_[0].length(), Pack{});
  });
}

// A force that lasts the step moves ξ by about 2 gain times itself. The step misses g'' dt²/24 of g, and with
// no slope also the fraction z/12 of its change, or at most a quarter. What a jump leaves is of a higher
// order.
void Remainders::judge_column(int n, const MeanFilm& mean, const Allowance& allowance, double wave_speed) {
  const double k = basis_.grid().k(n), dt = step_.dt;
  std::array<Complex, depth> turns;
  for (int i = 0; i < depth; ++i) turns[i] = std::polar(1.0, -k * speed_ * lags_[i]);
  const Complex other_turn = speed_ == 0 ? std::polar(1.0, -k * wave_speed * lags_[0]) : 1;
  const bool bends = !rough();
  const double of_bend = bends ? dt * dt / (12 * lags_[0] * lags_[1]) : 0;
  const double of_change = step_.slope == 0 ? 1 : 0;
  vectorised([&] {
    const Folding folding(basis_.grid(), n);
    const int size = basis_.states(), sides = basis_.sides();
    const Pack *now = levels_[0][n], *first = levels_[1][n], *second = levels_[2][n], *third = levels_[3][n];
    Pack miss[depth + 1] = {}, error = {}, here = {}, there = {};
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      for (int j = 0, i = pack * size; j < size; ++j, ++i) {
        const Eigenbasis::Wave& wave = basis_.waves(n)[i];
        const Pack reach = 4 * squared_moduli(mean.gain[n][i]);
        const Pack allowed = allowance.of(real_parts(wave.pole));
        const Pack weight = reach * wave.height / (allowed * allowed);
        const Pack z = squared_moduli(dt * (wave.pole + broadcast(Complex(0, k * speed_))));
        const Pack lagging = of_change * z / (144 + 16 * z);
        for (int side = 0, at = pack * sides * size + j; side < sides; ++side, at += size) {
          const Pack g = now[at], a = Factor(turns[0]) * first[at], b = Factor(turns[1]) * second[at];
          const Pack change = g - a, bend = g - weights_[2][0] * a - weights_[2][1] * b;
          const Pack twist =
              g - weights_[3][0] * a - weights_[3][1] * b - weights_[3][2] * (Factor(turns[2]) * third[at]);
          const Pack elsewhere = g - Factor(other_turn) * first[at];
          miss[0] += reach * g * g;
          miss[1] += reach * change * change;
          miss[2] += reach * bend * bend;
          miss[3] += reach * twist * twist;
          here += weight * change * change;
          there += weight * elsewhere * elsewhere;
          error += weight * (of_bend * of_bend * bend * bend + lagging * change * change);
        }
      }
    }
    // Each mode stands for its conjugate too.
    sums_[n] = {
        {sum(miss[0]), sum(miss[1]), sum(miss[2]), sum(miss[3])}, 2 * sum(error), sum(here), sum(there)};
  });
  for (int input = 0; input < std::ssize(inputs_); ++input) {
    if (inputs_[input].steered()) sums_[n].error += law_error(input, n, mean, allowance);
  }
}

double Remainders::law_error(int input, int n, const MeanFilm& mean, const Allowance& allowance) {
  const int nz = basis_.grid().nz(), size = basis_.states();
  inputs_[input].square_errors(n, law_errors_);
  double total = 0;
  vectorised([&] {
    const Folding folding(basis_.grid(), n);
    Pack error = {};
    for (int pack = 0; pack < basis_.packs(); ++pack) {
      Pack law = {};
      for (int side = 0; side < basis_.sides(); ++side) law += folding.read(&law_errors_[n * nz], pack, side);
      for (int i = pack * size; i < (pack + 1) * size; ++i) {
        const Eigenbasis::Wave& wave = basis_.waves(n)[i];
        const Pack allowed = allowance.of(real_parts(wave.pole));
        error += 4 * squared_moduli(mean.gain[n][i]) * wave.height / (allowed * allowed) *
                 squared_moduli(basis_.couplings(input, n)[i].input) * law;
      }
    }
    total = sum(error);
  });
  return total;
}

Remainders::Sums Remainders::total() const {
  Sums all = {};
  for (const Sums& column : sums_) {
    for (int i = 0; i <= depth; ++i) all.miss[i] += column.miss[i];
    all.error += column.error;
    all.here += column.here;
    all.there += column.there;
  }
  return all;
}

double Remainders::weighted_error() const { return std::sqrt(total().error); }

void Remainders::accept(double wave_speed) {
  const Sums all = total();
  order_ = static_cast<int>(std::ranges::min_element(all.miss) - all.miss.begin());
  // A new speed costs new φ functions, so small changes wait.
  const bool moves = (speed_ != 0) != (2 * all.there < all.here);
  speed_ = !moves ? 0 : std::abs(wave_speed - speed_) > 0.01 ? wave_speed : speed_;
  jumps_ = (2 * jumps_ + (jumps() ? 1 : 0)) % 8;
  steps_ = {step_.dt, steps_[0], steps_[1]};
  std::rotate(levels_.begin(), levels_.end() - 1, levels_.end());
}

void Remainders::save(NamedArrays& arrays) const {
  arrays["remainder_steps"] = {1.0 * jumps_, 1.0 * order_, speed_, steps_[0], steps_[1], steps_[2]};
  std::vector<double>& values = arrays["remainders"] = {};
  for (int i = 1; i <= depth; ++i)
    values.insert(values.end(), levels_[i].values().begin(), levels_[i].values().end());
}

void Remainders::restore(const NamedArrays& arrays) {
  const long size = std::ssize(levels_[0].values());
  const std::vector<double>& steps = stored_array(arrays, "remainder_steps", 6);
  const std::vector<double>& values = stored_array(arrays, "remainders", depth * size);
  if (steps[0] < 0 || steps[0] > 7 || steps[1] < 0 || steps[1] > depth ||
      std::min({steps[3], steps[4], steps[5]}) <= 0)
    refuse_state("remainder_steps", "is damaged");
  jumps_ = static_cast<unsigned>(steps[0]);
  order_ = static_cast<int>(steps[1]);
  speed_ = steps[2];
  steps_ = {steps[3], steps[4], steps[5]};
  for (int i = 0; i < depth; ++i) std::copy_n(&values[i * size], size, levels_[i + 1].values().begin());
}

}  // namespace stillfilm
