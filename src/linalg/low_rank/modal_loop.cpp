#include "linalg/low_rank/modal_loop.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/geometry.hpp"
#include "core/simd.hpp"

namespace stillfilm {
namespace {

// Feedback moves a pole by about its coupling, so one below this stays where it is.
constexpr double negligible_coupling = 1e-12;

}  // namespace

void ModalLoop::add(Mode mode, const ModalBlock& block, const ComplexVector& b, const ComplexVector& pattern,
                    const ComplexMatrix& c, const ComplexRow& height) {
  // Each eigenvector is scaled by its share of b, so that all are driven alike.
  const ComplexVector share = block.inverse * b;
  const ComplexMatrix vectors = block.vectors * share.asDiagonal();
  const ComplexMatrix read = c * vectors;
  const ComplexRow heights = height * vectors;
  for (int p = 0; p < block.poles.size(); ++p)
    add_state(mode, block.poles[p], heights[p], pattern, read.col(p));
}

void ModalLoop::add(Mode mode, const ModalBlock& block, const ComplexMatrix& b, const ComplexMatrix& c,
                    const ComplexRow& height) {
  const ComplexMatrix shares = block.inverse * b, read = c * block.vectors;
  const ComplexRow heights = height * block.vectors;
  for (int p = 0; p < block.poles.size(); ++p)
    add_state(mode, block.poles[p], heights[p], shares.row(p).transpose(), read.col(p));
}

// In partial fractions, each pole keeps its place, and its residue takes the value there of the other factor.
void ModalLoop::follow_by(const ModalBlock& filter, const ComplexMatrix& input) {
  const ComplexMatrix b = sources();
  ComplexMatrix residues = filter.inverse * input * outputs();
  ComplexMatrix by_source = ComplexMatrix::Zero(channels_, b.cols());
  ComplexVector poles = filter.poles;
  for (int j = 0; j < channels_; ++j) {
    const auto coincides = [&](const State& state) { return std::norm(state.pole - poles[j]) < 1e-12; };
    while (std::ranges::any_of(states_, coincides)) poles[j] -= 1e-6;
  }
  for (int p = 0; p < size(); ++p) {
    residues.col(p).array() /= states_[p].pole - poles.array();
    by_source.col(states_[p].source) -= residues.col(p);
  }
  const ComplexMatrix c = filter.vectors * residues;

  sources_.clear();
  outputs_.clear();
  for (int p = 0; const State& state : std::exchange(states_, {}))
    add_state(state.mode, state.pole, state.height, b.col(state.source), c.col(p++));
  for (int j = 0; j < channels_; ++j)
    add_state({}, poles[j], 0, b * by_source.row(j).transpose(), filter.vectors.col(j));
}

void ModalLoop::add_state(Mode mode, Complex pole, Complex height, const ComplexVector& b,
                          const ComplexVector& c) {
  const double coupling = b.norm() * c.norm();
  if (coupling < negligible_coupling) {
    fixed_.push_back({pole, first_quadrant(mode)});
    return;
  }
  if (states_.empty() || !std::equal(b.data(), b.data() + channels_, sources_.end() - channels_)) {
    sources_.insert(sources_.end(), b.data(), b.data() + channels_);
  }
  outputs_.insert(outputs_.end(), c.data(), c.data() + channels_);
  states_.push_back({pole, height, coupling, mode, static_cast<int>(sources_.size() / channels_) - 1});
}

Eigen::Map<const ComplexMatrix> ModalLoop::sources() const {
  return {sources_.data(), channels_, static_cast<Eigen::Index>(sources_.size() / channels_)};
}

Eigen::Map<const ComplexMatrix> ModalLoop::outputs() const { return {outputs_.data(), channels_, size()}; }

Complex ModalLoop::drive(int p, int q) const {
  return sources().col(states_[p].source).cwiseProduct(outputs().col(q)).sum();
}

ComplexVector ModalLoop::resolvent(Complex lambda) const {
  ComplexVector result(size());
  for (int p = 0; p < size(); ++p) {
    const Complex distance = lambda - states_[p].pole;
    result[p] = std::conj(distance) / std::norm(distance);
  }
  return result;
}

ComplexMatrix ModalLoop::return_difference(const ComplexVector& resolvent) const {
  const auto b = sources();
  ComplexMatrix result = ComplexMatrix::Identity(channels_, channels_);
  // The states of one source are summed first, a panel that stays in cache at a time.
  constexpr Eigen::Index panel_width = 128;
  ComplexMatrix panel(channels_, std::min(panel_width, b.cols()));
  int p = 0;
  for (Eigen::Index first = 0; first < b.cols(); first += panel_width) {
    const Eigen::Index width = std::min(panel_width, b.cols() - first);
    panel.setZero();
    // Eigen's own loop is slow to start, and most loops have few channels.
    vectorised([&, channels = channels_, count = size()] {
      for (; p < count && states_[p].source < first + width; ++p) {
        const HalfPack weight = load(resolvent[p]), turned = times_i(weight);
        const Complex* from = &outputs_[std::size_t{1} * p * channels];
        Complex* to = &panel(0, states_[p].source - first);
        for (int i = 0; i < channels; ++i)
          store(to[i], load(to[i]) + from[i].real() * weight + from[i].imag() * turned);
      }
    });
    result.noalias() -= panel.leftCols(width) * b.middleCols(first, width).transpose();
  }
  return result;
}

ComplexVector ModalLoop::output(const ComplexVector& x) const { return outputs() * x; }

ComplexVector ModalLoop::input(const ComplexVector& u) const {
  const ComplexVector by_source = sources().transpose() * u;
  ComplexVector result(size());
  for (int p = 0; p < size(); ++p) result[p] = by_source[states_[p].source];
  return result;
}

Mode ModalLoop::main_mode(const ComplexVector& x) const {
  std::map<Mode, Complex> waves;
  for (int p = 0; p < size(); ++p) waves[states_[p].mode] += states_[p].height * x[p];
  std::map<Mode, double> energies;
  for (const auto& [mode, wave] : waves) energies[first_quadrant(mode)] += std::norm(wave);
  const auto strongest =
      std::ranges::max_element(energies, {}, [](const auto& entry) { return entry.second; });
  if (strongest->second > 0) return strongest->first;
  Eigen::Index largest = 0;
  x.cwiseAbs2().maxCoeff(&largest);
  return first_quadrant(states_[largest].mode);
}

}  // namespace stillfilm
