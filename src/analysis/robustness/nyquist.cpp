#include "analysis/robustness/nyquist.hpp"

#include <functional>
#include <numeric>

#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

// Just right of the pole that the mean thickness has at 0.
constexpr double nyquist_line = 1e-7;

using LogRatio = std::function<Complex(Complex)>;

/// The phase gained between two frequencies, which are halved until no turn can hide between them.
double turn_between(const LogRatio& ratio, double low, Complex at_low, double high, Complex at_high) {
  const Complex step((at_high - at_low).real(), std::remainder((at_high - at_low).imag(), 2 * pi));
  if (!(std::abs(step) > 1) || std::abs(high - low) < 1e-9 * (1 + std::abs(low))) return step.imag();
  const double middle = (low + high) / 2;
  const Complex at_middle = ratio({nyquist_line, middle});
  return turn_between(ratio, low, at_low, middle, at_middle) +
         turn_between(ratio, middle, at_middle, high, at_high);
}

/// The phase gained from 0 to `end`, of either sign, and on to infinity. Slow waves have close poles.
double turn_until(const LogRatio& ratio, double end, double slowest) {
  double turn = 0, frequency = 0;
  Complex value = ratio(nyquist_line);
  while (std::abs(frequency) < std::abs(end)) {
    const double next =
        frequency + std::copysign(slowest, end) + frequency * (std::abs(frequency) < 4 ? 0.1 : 0.5);
    const Complex at_next = ratio({nyquist_line, next});
    turn += turn_between(ratio, frequency, value, next, at_next);
    std::tie(frequency, value) = std::pair(next, at_next);
  }
  return turn - std::remainder(value.imag(), 2 * pi);
}

}  // namespace

NyquistTest::NyquistTest(const ModalFilm& film, const FieldLaw& law, const Rig& rig, double least_gain)
    : grid_(film.grid()),
      lattice_(shared_lattice(law, rig)),
      lag_(rig.pumps.lag),
      shares_(lattice_.cell_size()),
      classes_(lattice_.order()) {
  const int cell = lattice_.cell_size();
  for (int c = 0; c < cell; ++c) shares_[c] = rig.pumps.share(lattice_.point(c));
  const JetShape shape(grid_, rig.jet_size);
  std::vector<std::vector<Complex>> poles(classes_.size()), residues(classes_.size());
  ComplexMatrix rows(cell, film({}).system.b.size());
  for (int n = -grid_.max_n(); n <= grid_.max_n(); ++n) {
    for (int m = -grid_.max_m(); m <= grid_.max_m(); ++m) {
      const auto [system, block] = film({n, m});
      for (int c = 0; c < cell; ++c) rows.row(c) = law.row(lattice_.point(c), {n, m}, system);
      const ComplexMatrix each =
          rows.lazyProduct(block.vectors) * (shape({n, m}) * block.inverse * system.b).asDiagonal();
      const int index = lattice_.class_of({n, m});
      const std::size_t before = poles[index].size();
      for (int p = 0; p < each.cols(); ++p) {
        const double size = each.col(p).norm() * lattice_.count() / std::sqrt(cell);
        if (size <= least_gain * std::max(0.0, -block.poles[p].real())) continue;
        poles[index].push_back(block.poles[p]);
        residues[index].insert(residues[index].end(), &each(0, p), &each(0, p) + cell);
        speed_ += size;
      }
      if (poles[index].size() == before) continue;
      classes_[index].modes.push_back({n, m});
      classes_[index].ends.push_back(static_cast<int>(poles[index].size()));
    }
  }
  for (int index = 0; index < lattice_.order(); ++index) {
    ModeClass& of = classes_[index];
    of.mode = {index % lattice_.columns(), index / lattice_.columns()};
    of.poles = ComplexVector::Map(poles[index].data(), std::ssize(poles[index]));
    of.residues = ComplexMatrix::Map(residues[index].data(), cell, of.poles.size());
    of.on_flows = flows_in_class(law, lattice_, of.mode);
    of.blown.resize(std::ssize(of.modes), cell);
    for (int j = 0; j < of.blown.rows(); ++j)
      of.blown.row(j) = lattice_.order() * cell_pattern(grid_, lattice_, of.modes[j]);
    if (lag_ > 0) speed_ += (1 + of.on_flows.norm()) / lag_;
  }
}

/// The commands at the cell's points for a unit of blowing in each mode.
ComplexMatrix NyquistTest::answers(const ModeClass& of, Complex lambda) {
  ComplexMatrix result = ComplexMatrix::Zero(of.residues.rows(), std::ssize(of.modes));
  for (int j = 0, p = 0; j < result.cols(); ++j) {
    for (; p < of.ends[j]; ++p) {
      const Complex distance = lambda - of.poles[p], weight = std::conj(distance) / squared(distance);
      for (int c = 0; c < result.rows(); ++c) result(c, j) += weight * of.residues(c, p);
    }
  }
  return result;
}

Complex NyquistTest::log_difference(const ModeClass& of, const ComplexMatrix& film, Complex lambda,
                                    const RigChange& change) const {
  const ComplexMatrix difference = ComplexMatrix::Identity(film.rows(), film.rows()) -
                                   change.strength / (1.0 + (lag_ + change.lag) * lambda) *
                                       shares_.asDiagonal() *
                                       (std::exp(-lambda * change.delay) * film + of.on_flows);
  return difference.size() == 1 ? std::log(difference(0, 0)) : log_determinant(difference);
}

double NyquistTest::last_frequency(const RigChange& change) const {
  return 10 * speed_ * std::max(1.0, change.strength);
}

bool NyquistTest::class_stays_stable(const ModeClass& of, const RigChange& change) const {
  const LogRatio ratio = [&](Complex lambda) {
    const ComplexMatrix film = answers(of, lambda) * of.blown;
    return log_difference(of, film, lambda, change) - log_difference(of, film, lambda, {});
  };
  const double end = last_frequency(change), slowest = 0.02 * grid_.k(1);
  return std::abs(turn_until(ratio, end, slowest) - turn_until(ratio, -end, slowest)) < pi;
}

/// Mode × jet.
ComplexMatrix NyquistTest::blown_from(const ModeClass& of, const std::vector<Point>& jets) const {
  return ComplexMatrix::NullaryExpr(std::ssize(of.modes), std::ssize(jets), [&](int j, int i) {
    return std::polar(1.0, -grid_.phase(of.modes[j], jets[i]));
  });
}

// Misplaced jets join the classes, but in their basis each row of G is still a sum over the modes of one.
bool NyquistTest::whole_stays_stable(const RigChange& change) const {
  const int cell = lattice_.cell_size(), count = lattice_.count();
  ComplexMatrix to_jets = ComplexMatrix::Zero(count, count);
  for (int i = 0; i < count; ++i) {
    for (int index = 0; index < lattice_.order(); ++index) {
      to_jets(i, index * cell + lattice_.cell_point_of(i)) = std::polar(
          1.0, grid_.phase(classes_[index].mode, lattice_.translation(lattice_.translation_of(i))));
    }
  }
  std::vector<ComplexMatrix> blown;
  blown.reserve(classes_.size());
  for (const ModeClass& of : classes_) blown.emplace_back(blown_from(of, change.jets) * to_jets);

  const LogRatio ratio = [&](Complex lambda) {
    ComplexMatrix loop(count, count);
    Complex unchanged = 0;
    for (Eigen::Index first = 0, index = 0; const ModeClass& of : classes_) {
      const ComplexMatrix answer = answers(of, lambda);
      unchanged += log_difference(of, answer * of.blown, lambda, {});
      auto rows = loop.middleRows(first, cell);
      rows.noalias() = std::exp(-lambda * change.delay) * answer * blown[index++];
      rows.middleCols(first, cell) += of.on_flows;
      rows = shares_.asDiagonal() * rows;
      first += cell;
    }
    const Complex pumps = change.strength / (1.0 + (lag_ + change.lag) * lambda);
    return log_determinant(ComplexMatrix::Identity(count, count) - pumps * loop) - unchanged;
  };
  // The whole is real, so the negative frequencies repeat the positive.
  return std::abs(turn_until(ratio, last_frequency(change), 0.05 * grid_.k(1))) < pi / 2;
}

bool NyquistTest::stays_stable(const RigChange& change) const {
  if (!change.jets.empty()) return whole_stays_stable(change);
  for (int index = 0; index < lattice_.order(); ++index) {
    if (lattice_.conjugate_class(index) >= index && !class_stays_stable(classes_[index], change))
      return false;
  }
  return true;
}

}  // namespace stillfilm
