#include "analysis/robustness/nyquist.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/robustness/loci.hpp"
#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "linalg/winding.hpp"

namespace stillfilm {
namespace {

// Eigen's own product with one column is slow. zgemv of Debian 12's OpenBLAS reads past the end of x.
ComplexMatrix product_of(const ComplexMatrix& a, const ComplexMatrix& b) {
  if (b.cols() > 1) return a * b;
  ComplexVector x = ComplexVector::Zero(b.rows() + 1), y = ComplexVector::Zero(a.rows());
  x.head(b.rows()) = b;
  const Complex one = 1;
  const int rows = static_cast<int>(a.rows());
  cblas_zgemv(CblasColMajor, CblasNoTrans, rows, static_cast<int>(a.cols()), &one, a.data(), rows, x.data(),
              1, &one, y.data(), 1);
  return y;
}

// Just right of the pole that the mean thickness has at 0.
constexpr double nyquist_line = 1e-8;

Complex on_line(double frequency) { return {nyquist_line, frequency}; }

/// Those at which the loci of one class are smooth.
std::vector<double> class_frequencies(const OpenLoop& loop, int index, double largest_factor) {
  const OpenLoop::ModeClass& of = loop.classes[index];
  std::vector<Complex> poles = of.poles_above(0.01 / largest_factor);
  if (loop.lag > 0) {
    poles.emplace_back(-1 / loop.lag);
    for (const Complex inner : eigenvalues(of.on_flows)) poles.push_back((inner - 1.0) / loop.lag);
  }
  for (Complex& pole : poles) pole -= nyquist_line;
  // A class that is its own conjugate repeats itself at negative frequencies.
  const double last = 2 * largest_factor * loop.speed;
  const double first = loop.lattice.conjugate_class(index) == index ? -nyquist_line / 10 : -last;
  return frequencies_among(poles, first, last, 0.25);
}

Crossings class_crossings(const OpenLoop& loop, int index, Leeway least, const Monitor& monitor) {
  const OpenLoop::ModeClass& of = loop.classes[index];
  const double largest_factor = std::exp(least.more_gain);
  const std::vector<double> frequencies = class_frequencies(loop, index, std::max(largest_factor, 10.0));
  const auto film = [&](double frequency) -> ComplexMatrix {
    monitor.throw_if_stopped();
    return of.answers(on_line(frequency)) * of.blown;
  };
  Loci whole([&](double at) -> ComplexMatrix { return loop.pumps(on_line(at)) * (film(at) + of.on_flows); },
             frequencies);

  // strength μ = 1
  const auto by_gain = [](double sign) {
    return [sign](Complex mu, double) { return Bearing{std::arg(mu), -sign * std::log(std::abs(mu))}; };
  };
  least.less_gain = whole.least_change(by_gain(-1), least.less_gain, 0.5);
  least.more_gain = whole.least_change(by_gain(1), least.more_gain, 0.5 / largest_factor);

  // μ (1 + lag λ) = 1 + (lag + added) λ
  const auto by_lag = [&](Complex mu, double frequency) {
    const Complex bare = mu / loop.pumps(on_line(frequency));
    return Bearing{(bare.real() - 1) / std::max(1.0, std::abs(bare)),
                   ((bare - 1.0) / on_line(frequency)).real() - loop.lag};
  };
  least.lag = whole.least_change(by_lag, least.lag, 0.5);

  // μ exp(−λ delay) = 1. The pumps' own flows are not delayed, so their loop is closed first.
  const auto by_delay = [](Complex mu, double frequency) {
    return Bearing{std::log(std::abs(mu)), wrapped(std::copysign(1.0, frequency) * std::arg(mu), 2 * pi) /
                                               std::abs(on_line(frequency))};
  };
  const auto outer = [&](double frequency) {
    const Complex pumps = loop.pumps(on_line(frequency));
    return solve(ComplexMatrix::Identity(of.on_flows.rows(), of.on_flows.cols()) - pumps * of.on_flows,
                 pumps * film(frequency));
  };
  least.delay = of.on_flows.isZero(0) ? whole.least_change(by_delay, least.delay, 0.5)
                                      : Loci(outer, frequencies).least_change(by_delay, least.delay, 0.5);

  Crossings crossings{least, whole.closed_poles()};
  // The loci cannot see far past the film's poles. Those cancel in the ratio, so need not be approached
  // closely.
  for (const Complex pole : of.poles_above(0.05))
    crossings.landmarks.emplace_back(std::max(std::abs(pole.real()), 0.3 * loop.grid.k(1)), pole.imag());
  for (Complex& pole : crossings.landmarks) pole.imag(std::abs(pole.imag()));
  return crossings;
}

}  // namespace

Crossings first_crossings(const OpenLoop& loop, const Leeway& most, const Monitor& monitor) {
  std::vector<Crossings> by_class(loop.classes.size(), {most});
  parallel_for(loop.lattice.order(), monitor, [&](int index, const Monitor& polled) {
    if (loop.lattice.conjugate_class(index) >= index)
      by_class[index] = class_crossings(loop, index, most, polled);
  });
  Crossings all{most};
  for (const Crossings& each : by_class) {
    for (const auto change : {&Leeway::less_gain, &Leeway::more_gain, &Leeway::delay, &Leeway::lag})
      all.first.*change = std::min(all.first.*change, each.first.*change);
    all.landmarks.insert(all.landmarks.end(), each.landmarks.begin(), each.landmarks.end());
  }
  return all;
}

// The whole is real, so the negative frequencies repeat the positive.
MisplacedJets::MisplacedJets(OpenLoop loop, const std::vector<Complex>& landmarks)
    : loop_(std::move(loop)),
      to_jets_(ComplexMatrix::Zero(loop_.lattice.count(), loop_.lattice.count())),
      frequencies_(frequencies_among(landmarks, 0, 10 * loop_.speed, 0.7)) {
  const Lattice& lattice = loop_.lattice;
  for (int i = 0; i < lattice.count(); ++i) {
    for (int index = 0; index < lattice.order(); ++index) {
      to_jets_(i, index * lattice.cell_size() + lattice.cell_point_of(i)) = std::polar(
          1.0, loop_.grid.phase(loop_.classes[index].mode, lattice.translation(lattice.translation_of(i))));
    }
  }
  for (const double frequency : frequencies_) unchanged_.emplace(frequency, log_unchanged(frequency));
}

Complex MisplacedJets::log_unchanged(double frequency) const {
  if (const auto known = unchanged_.find(frequency); known != unchanged_.end()) return known->second;
  const Complex lambda = on_line(frequency);
  const int cell = loop_.lattice.cell_size();
  Complex sum = 0;
  for (const OpenLoop::ModeClass& of : loop_.classes) {
    sum += log_determinant(ComplexMatrix::Identity(cell, cell) -
                           loop_.pumps(lambda) * (of.answers(lambda) * of.blown + of.on_flows));
  }
  return sum;
}

// Misplaced jets join the classes, but in their basis each row of G is still a sum over the modes of one.
bool MisplacedJets::stay_stable(const std::vector<Point>& jets) const {
  const int cell = loop_.lattice.cell_size(), count = loop_.lattice.count();
  const FourierGrid& grid = loop_.grid;
  const auto turns = [&](int last, Mode unit) -> ComplexMatrix {
    return ComplexMatrix::NullaryExpr(count, 2 * last + 1, [&](int i, int j) {
      return grid.wave({(last - j) * unit.n, (last - j) * unit.m}, jets[i]);
    });
  };
  const ComplexMatrix along = turns(grid.max_n(), {1, 0}), across = turns(grid.max_m(), {0, 1});
  // These and the whole are transposed, which BLAS multiplies more quickly.
  std::vector<ComplexMatrix> blown;
  blown.reserve(loop_.classes.size());
  for (const OpenLoop::ModeClass& of : loop_.classes) {
    ComplexMatrix by_jet(count, of.modes.size());
    for (int j = 0; const Mode mode : of.modes) {
      by_jet.col(j) = along.col(grid.max_n() + mode.n).cwiseProduct(across.col(grid.max_m() + mode.m));
      for (int i = 0; i < std::ssize(loop_.actuators.drives); ++i)
        by_jet(i, j) *= loop_.actuators.drives[i] == of.groups[j] ? 1 : 0;
      ++j;
    }
    blown.emplace_back(to_jets_.transpose() * by_jet);
  }
  const auto log_ratio = [&](double frequency) {
    const Complex lambda = on_line(frequency);
    ComplexMatrix whole(count, count);
    for (Eigen::Index first = 0, index = 0; const OpenLoop::ModeClass& of : loop_.classes) {
      whole.middleCols(first, cell) = product_of(blown[index++], of.answers(lambda).transpose());
      whole.block(first, first, cell, cell) += of.on_flows.transpose();
      first += cell;
    }
    return log_determinant(ComplexMatrix::Identity(count, count) - loop_.pumps(lambda) * whole) -
           log_unchanged(frequency);
  };
  const Winding winding = winding_along(
      [&](const std::vector<double>& frequencies) {
        std::vector<Complex> values(frequencies.size());
        std::ranges::transform(frequencies, values.begin(), log_ratio);
        return values;
      },
      frequencies_, 1);
  return std::abs(winding.turn - winding.last) < pi / 2;
}

}  // namespace stillfilm
