#include "control/reduction/realisation.hpp"

#include <algorithm>
#include <numeric>

#include "control/design/plate/wiener_hopf.hpp"
#include "core/parallel.hpp"
#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

struct SignalGroup {
  std::vector<int> inputs, outputs;
};

std::vector<SignalGroup> independent_groups(const ObserverShape& shape, const Matrix& pulses) {
  Matrix meet = Matrix::Zero(shape.outputs(), shape.inputs());
  for (long first = 0; first < pulses.cols(); first += meet.cols())
    meet += pulses.middleCols(first, meet.cols()).cwiseAbs();
  std::vector<int> labels(meet.rows() + meet.cols());
  std::iota(labels.begin(), labels.end(), 0);
  for (int i = 0; i < meet.rows(); ++i) {
    for (int j = 0; j < meet.cols(); ++j) {
      const int own = labels[i], other = labels[meet.rows() + j];
      if (meet(i, j) > 0 && own != other) std::ranges::replace(labels, other, own);
    }
  }
  std::vector<SignalGroup> groups(labels.size());
  for (int i = 0; i < meet.rows(); ++i) groups[labels[i]].outputs.push_back(i);
  for (int j = 0; j < meet.cols(); ++j) groups[labels[meet.rows() + j]].inputs.push_back(j);
  std::erase_if(groups,
                [](const SignalGroup& group) { return group.inputs.empty() || group.outputs.empty(); });
  return groups;
}

/// A column for each sample: the outputs, lag by lag, once the inputs have stopped.
Matrix free_futures(const Matrix& taps, const Matrix& inputs, long samples, long stride,
                    const Monitor& monitor) {
  constexpr int batch = 8;
  const int width = static_cast<int>(inputs.rows()), lags = static_cast<int>(taps.cols() / width);
  // OnCircle keeps three eighths of its lags whole.
  const int count = quick_size(2.7 * lags);
  const OnCircle filter(taps.cast<Complex>(), width, count);
  Matrix futures(taps.rows() * lags, samples);
  parallel_for(static_cast<int>(samples / (2L * batch)), monitor, [&](int part, const Monitor&) {
    // The filter is real, so one complex column carries two pasts.
    const auto sample = [&](int j) { return 2L * (part * batch + j); };
    ComplexMatrix pasts = ComplexMatrix::Zero(width, 1L * batch * count);
    for (int j = 0; j < batch; ++j) {
      for (long age = 1, now = inputs.cols() - sample(j) * stride; age < lags; ++age)
        pasts.col((count - age) * batch + j) =
            inputs.col(now - age) + imaginary_unit * inputs.col(now - stride - age);
    }
    const OnCircle past(pasts, batch, count);
    OnCircle future(static_cast<int>(taps.rows()), batch, count);
    for (int i = 0; i < count; ++i) future[i] = filter[i] * past[i];
    const ComplexMatrix outputs = future.causal_taps();
    for (int j = 0; j < batch; ++j) {
      const ComplexMatrix own = outputs(Eigen::indexing::all, Eigen::seqN(j, lags, batch));
      futures.col(sample(j)) = own.real().reshaped();
      futures.col(sample(j) + 1) = own.imag().reshaped();
    }
  });
  return futures;
}

/// The states are the columns of `basis`: outputs to come, lag by lag.
Realisation shifted_within(const Matrix& basis, const Matrix& taps, long width, Vector sizes) {
  const long outputs = taps.rows(), lags = taps.cols() / width, rest = outputs * (lags - 1);
  Matrix later(rest, width);
  for (long lag = 1; lag < lags; ++lag)
    later.middleRows((lag - 1) * outputs, outputs) = taps.middleCols(lag * width, width);
  return {basis.topRows(rest).transpose() * basis.bottomRows(rest), basis.topRows(rest).transpose() * later,
          basis.topRows(outputs), std::move(sizes)};
}

Realisation realise_group(const Matrix& taps, const Matrix& inputs, long samples, long stride,
                          const Monitor& monitor) {
  const Matrix futures = free_futures(taps, inputs, samples, stride, monitor);
  const Eigensystem principal = hermitian_eigensystem((futures.transpose() * futures).cast<Complex>());
  const Vector sizes = principal.values.real().reverse().cwiseMax(0).cwiseSqrt();
  const long order = std::min<long>(samples / 2, (sizes.array() > 1e-6 * sizes[0]).count());
  const Matrix basis = futures * (principal.vectors.real().rowwise().reverse().leftCols(order) *
                                  sizes.head(order).cwiseInverse().asDiagonal());
  return shifted_within(basis, taps, inputs.rows(), sizes.head(order));
}

}  // namespace

Realisation realise_filter(const Matrix& taps, long inputs, const Monitor& monitor) {
  constexpr long stride = 7, most_numbers = 60'000'000;
  const long lags = taps.cols() / inputs, rows = taps.rows() * lags;
  Random random(1);
  for (long samples = 256;; samples *= 2) {
    const Matrix noise =
        normal_numbers(random, inputs * (lags + (samples + 1) * stride)).reshaped(inputs, Eigen::AutoSize);
    auto [basis, sizes] = principal_directions(
        free_futures(taps, noise, samples, stride, monitor).leftCols(std::min(samples, rows)));
    const long order = (sizes.array() > 1e-9 * sizes[0]).count();
    const bool whole = samples >= rows || sizes[samples - 32] < 1e-7 * sizes[0];
    if (whole || 2 * samples * rows > most_numbers || samples >= 2048)
      return shifted_within(basis.leftCols(order), taps, inputs, sizes.head(order));
  }
}

StateSpace realise(const ObserverShape& shape, const Matrix& pulses, const TypicalSignals& signals,
                   long samples, long stride, const Monitor& monitor) {
  // A guard's heights count for a third as much as the commands, and the expected readings for half.
  const double commands = signals.outputs.topRows(shape.jets).norm();
  Vector weights = Vector::Ones(shape.outputs());
  if (shape.guarded)
    weights.segment(shape.jets, shape.jets)
        .setConstant(commands / (3 * signals.outputs.middleRows(shape.jets, shape.jets).norm()));
  weights.tail(shape.sensors) = commands / (2 * std::sqrt(shape.sensors)) /
                                signals.inputs.topRows(shape.sensors).rowwise().norm().array();

  StateSpace whole{
      shape, {}, Matrix(0, shape.inputs()), Matrix(shape.outputs(), 0), pulses.leftCols(shape.sensors)};
  std::vector<double> sizes;
  for (const auto& [inputs, outputs] : independent_groups(shape, pulses)) {
    std::vector<long> columns;
    for (long first = 0; first < pulses.cols(); first += shape.inputs()) {
      for (const int input : inputs) columns.push_back(first + input);
    }
    const Vector weight = weights(outputs);
    const Realisation group =
        realise_group(weight.asDiagonal() * pulses(outputs, columns),
                      signals.inputs(inputs, Eigen::indexing::all), samples, stride, monitor);
    const auto states = Eigen::seqN(whole.order(), group.sizes.size());
    const long order = whole.order() + group.sizes.size();
    whole.a.conservativeResizeLike(Matrix::Zero(order, order));
    whole.b.conservativeResizeLike(Matrix::Zero(order, shape.inputs()));
    whole.c.conservativeResizeLike(Matrix::Zero(shape.outputs(), order));
    whole.a(states, states) = group.a;
    whole.b(states, inputs) = group.b;
    whole.c(outputs, states) = weight.cwiseInverse().asDiagonal() * group.c;
    for (const double size : group.sizes) sizes.push_back(size / group.sizes[0]);
  }
  std::vector<int> ranks(sizes.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  std::ranges::stable_sort(ranks, std::greater{}, [&](int i) { return sizes[i]; });
  return {shape, whole.a(ranks, ranks), whole.b(ranks, Eigen::indexing::all),
          whole.c(Eigen::indexing::all, ranks), whole.d};
}

}  // namespace stillfilm
