#include "solvers/stepping/remainders.hpp"

#include <algorithm>
#include "solvers/stepping/stored_waves.hpp"

namespace stillfilm {

Remainders::Remainders(const Eigenbasis& basis, const std::vector<InputSignal>& inputs)
    : basis_(basis), inputs_(inputs), law_errors_(basis.grid(), 1), sums_(column_count(basis.grid())) {
  restart();
}

void Remainders::restart() {
  levels_.clear();
  for (int i = 0; i <= depth; ++i) levels_.push_back(basis_.coordinates());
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

void Remainders::guess_column(int column, int pairs) {
  vectorised([&] {
    const Pack frequency = speed_ * wavenumbers(basis_.grid(), column);
    const auto weight = [&](int i) { return weights_[order_][i] * phasor(-lags_[i] * frequency); };
    const ComplexPack first = weight(0), second = weight(1), third = weight(2);
    const int count = pairs * basis_.sides() * basis_.states();
    const ComplexPack *a = levels_[1][column], *b = levels_[2][column], *c = levels_[3][column];
    ComplexPack* guess = levels_[0][column];
    for (int i = 0; i < count; ++i)
      guess[i] = plus_product(plus_product(first * a[i], second, b[i]), third, c[i]);
    std::fill(guess + count, guess + levels_[0].length(), ComplexPack{});
  });
}

// A force that lasts the step moves ξ by about 2 gain times itself. The step misses g'' dt²/24 of g, and with
// no slope also the fraction z/12 of its change, or at most a quarter. What a jump leaves is of a higher
// order.
void Remainders::judge_column(int column, const MeanFilm& mean, const Allowance& allowance,
                              double wave_speed) {
  const double dt = step_.dt;
  const double of_bend = rough() ? 0 : std::pow(dt * dt / (12 * lags_[0] * lags_[1]), 2);
  const double of_change = step_.slope == 0 ? 1 : 0;
  vectorised([&, weights = weights_] {
    const Pack k = wavenumbers(basis_.grid(), column);
    const auto turn = [&](double speed, int level) { return phasor(-speed * lags_[level] * k); };
    const ComplexPack turns[depth] = {turn(speed_, 0), turn(speed_, 1), turn(speed_, 2)};
    const ComplexPack other_turn = -turn(speed_ == 0 ? wave_speed : 0, 0), turning = {Pack{}, speed_ * k};
    const int size = basis_.states(), sides = basis_.sides();
    const ComplexPack *now = levels_[0][column], *first = levels_[1][column], *second = levels_[2][column],
                      *third = levels_[3][column], *gains = mean.gain[column];
    const Eigenbasis::Wave* waves = basis_.waves(column);
    Pack miss[depth + 1] = {}, error = {}, here = {}, there = {};
    for (int m = 0; m < basis_.pairs(); ++m) {
      for (int j = 0, i = m * size; j < size; ++j, ++i) {
        Pack level = {}, change = {}, bend = {}, twist = {}, elsewhere = {};
        for (int side = 0, at = m * sides * size + j; side < sides; ++side, at += size) {
          const ComplexPack g = now[at], a = turns[0] * first[at], b = turns[1] * second[at];
          level += squared(g);
          change += squared(g - a);
          bend += squared(g - weights[2][0] * a - weights[2][1] * b);
          twist +=
              squared(g - weights[3][0] * a - weights[3][1] * b - weights[3][2] * (turns[2] * third[at]));
          elsewhere += squared(plus_product(g, other_turn, first[at]));
        }
        const Pack reach = 4 * squared(gains[i]), allowed = allowance.of(waves[i].pole.re);
        const Pack weight = reach * waves[i].height / (allowed * allowed);
        const Pack z = squared(dt * (waves[i].pole + turning));
        miss[0] += reach * level;
        miss[1] += reach * change;
        miss[2] += reach * bend;
        miss[3] += reach * twist;
        here += weight * change;
        there += weight * elsewhere;
        error += weight * (of_bend * bend + of_change * z / (144 + 16 * z) * change);
      }
    }
    // Each mode stands for its conjugate too.
    sums_[column] = {
        {sum(miss[0]), sum(miss[1]), sum(miss[2]), sum(miss[3])}, 2 * sum(error), sum(here), sum(there)};
  });
}

void Remainders::judge_law(int column, const MeanFilm& mean, const Allowance& allowance) {
  for (int input = 0; input < std::ssize(inputs_); ++input) {
    if (!inputs_[input].steered()) continue;
    ComplexPack* squares = law_errors_.column(column)[0];
    inputs_[input].square_errors(column, squares);
    vectorised([&] {
      const Folding folding(basis_.grid(), column);
      const Eigenbasis::Wave* waves = basis_.waves(column);
      const Eigenbasis::Coupling* couplings = basis_.couplings(input, column);
      const ComplexPack* gains = mean.gain[column];
      Pack error = {};
      for (int m = 0, size = basis_.states(); m < basis_.pairs(); ++m) {
        const Pack law = folding.read(squares, m, 0).re + folding.read(squares, m, 1).re;
        for (int i = m * size; i < (m + 1) * size; ++i) {
          const Pack allowed = allowance.of(waves[i].pole.re);
          error += 4 * squared(gains[i]) * waves[i].height / (allowed * allowed) *
                   squared(couplings[i].input) * law;
        }
      }
      sums_[column].error += 2 * sum(error);
    });
  }
}

Remainders::Sums Remainders::total() const {
  Sums all = {};
  for (const Sums& column : sums_) {
    for (int i = 0; i <= depth; ++i) all.miss[i] += column.miss[i];
    all.error += column.error;
    all.here += column.here;
    all.there += column.there;
  }
  static_assert(sizeof(Sums) >= (depth + 4) * sizeof(double) && std::is_standard_layout_v<Sums>);
  basis_.grid().crew().sum({reinterpret_cast<double*>(&all), depth + 4});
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
  const ArrayPart part = waves_part(basis_, depth);
  std::vector<double>& values = arrays.add("remainders", part);
  values.resize(part.size());
  for (int i = 0; i < depth; ++i) store_waves(basis_, levels_[i + 1], values.data() + i * part.count);
}

void Remainders::restore(const NamedArrays& arrays) {
  const ArrayPart part = waves_part(basis_, depth);
  const std::vector<double>& steps = stored_array(arrays, "remainder_steps", 6);
  const std::vector<double> values = stored_part(arrays, "remainders", part);
  if (steps[0] < 0 || steps[0] > 7 || steps[1] < 0 || steps[1] > depth ||
      std::min({steps[3], steps[4], steps[5]}) <= 0)
    refuse_state("remainder_steps", "is damaged");
  jumps_ = static_cast<unsigned>(steps[0]);
  order_ = static_cast<int>(steps[1]);
  speed_ = steps[2];
  steps_ = {steps[3], steps[4], steps[5]};
  for (int i = 0; i < depth; ++i) restore_waves(basis_, values.data() + i * part.count, levels_[i + 1]);
}

}  // namespace stillfilm
