#include "linalg/riccati/low_rank_start.hpp"

#include <numeric>

#include "core/random.hpp"

namespace stillfilm {
namespace {

/// A block that barely decays would start with a gain far above the true one, and lose digits undoing it.
bool decays_well(const Subsystem& block, double authority) {
  return block.decays() && -block.poles[0].real() > std::min(1e-3, 1e-2 * authority);
}

ComplexMatrix lyapunov_solution(const Subsystem& block) {
  ComplexMatrix p = block.modal_q;
  for (int j = 0; j < p.cols(); ++j) {
    for (int i = 0; i < p.rows(); ++i) p(i, j) /= -(std::conj(block.poles[i]) + block.poles[j]);
  }
  return p;
}

/// Appends columns c, and the states at which they start, such that the block's Q is Σ c c*.
void append_cost_factors(const Subsystem& block, int at,
                         std::vector<std::pair<int, ComplexVector>>& factors) {
  const Eigensystem cost = hermitian_eigensystem(block.modal_q);
  const double largest = cost.values.real().maxCoeff();
  for (int j = 0; j < cost.values.size(); ++j) {
    const double value = cost.values[j].real();
    if (value <= 1e-14 * largest) continue;
    factors.emplace_back(at, std::sqrt(value) * cost.vectors.col(j));
    factors.emplace_back(at, imaginary_unit * std::sqrt(value) * cost.vectors.col(j));
  }
}

}  // namespace

LowRankStart::LowRankStart(const RiccatiProblem& problem) {
  const int inputs = problem.inputs() * (problem.with_conjugates ? 1 : 2);
  const int n = problem.poles();
  poles.resize(n);
  weights.resize(n);
  authority.resize(n);
  q_probe.resize(n);
  probes.resize(n, 2);
  p_probes.setZero(n, 2);
  b.resize(n, inputs);
  k.setZero(n, inputs);
  std::vector<std::pair<int, ComplexVector>> factors;
  Random random(1);
  int at = 0;
  for (std::size_t index = 0; index < problem.blocks.size(); ++index) {
    const Subsystem& block = *problem.blocks[index];
    const int size = static_cast<int>(block.poles.size());
    if (size == 0) continue;
    poles.segment(at, size) = block.poles;
    weights.segment(at, size) = block.to_modal.rowwise().squaredNorm();
    // A block and its conjugate are one block of √2 times the size; a complex input is two real ones.
    const ComplexMatrix driven = problem.driven(index, block.modal_b);
    if (problem.with_conjugates) {
      b.middleRows(at, size) = std::sqrt(2.0) * driven;
    } else {
      b.middleRows(at, size) << driven, imaginary_unit * driven;
    }
    ComplexVector w(block.states());
    for (Complex& entry : w) entry = std::polar(std::sqrt(2.0), 2 * pi * random.uniform());
    for (int j = 0; j < size; ++j) {
      authority[at + j] = b.row(at + j).norm() * std::sqrt(std::abs(block.modal_q(j, j)) / 2);
      probes(at + j, 0) = block.to_modal.row(j).transpose().cwiseProduct(w).sum();
      probes(at + j, 1) = block.poles[j] * probes(at + j, 0);
    }
    q_probe.segment(at, size) = block.modal_q.lazyProduct(probes.block(at, 0, size, 1));

    if (decays_well(block, authority[at])) {
      const ComplexMatrix p = lyapunov_solution(block);
      k.middleRows(at, size) = p.lazyProduct(b.middleRows(at, size));
      p_probes.middleRows(at, size) = p.lazyProduct(probes.middleRows(at, size));
    } else {
      append_cost_factors(block, at, factors);
      for (int j = 0; j < size; ++j) slow_states.push_back(at + j);
    }
    at += size;
  }

  r.setZero(n, k.cols() + static_cast<int>(factors.size()));
  signs.setOnes(r.cols());
  r.leftCols(k.cols()) = k;
  signs.head(k.cols()).setConstant(-1);
  for (std::size_t j = 0; j < factors.size(); ++j) {
    r.col(k.cols() + j).segment(factors[j].first, factors[j].second.size()) = factors[j].second;
  }
  const auto slow = static_cast<Eigen::Index>(slow_states.size());
  slow_p.setZero(2 * slow, 2 * slow);
}

LowRankStart LowRankStart::slow_part() const {
  const Eigen::Index factors = r.cols() - b.cols();
  const auto slow_rows = [&](const ComplexMatrix& x) -> ComplexMatrix {
    return x(slow_states, Eigen::indexing::all);
  };
  LowRankStart part;
  part.poles = poles(slow_states);
  part.b = slow_rows(b);
  part.k = slow_rows(k);
  part.r = slow_rows(r).rightCols(factors);
  part.signs = signs.tail(factors);
  part.weights = weights(slow_states);
  part.authority = authority(slow_states);
  part.slow_states.resize(slow_states.size());
  std::iota(part.slow_states.begin(), part.slow_states.end(), 0);
  part.slow_p = slow_p;
  part.probes = slow_rows(probes);
  part.p_probes = slow_rows(p_probes);
  part.q_probe = q_probe(slow_states);
  return part;
}

void LowRankStart::start_slow_part_from(Matrix p, const ComplexMatrix& products) {
  const Eigen::Index m = b.cols();
  slow_p = std::move(p);
  r.setZero(poles.size(), 2 * m);
  for (std::size_t j = 0; j < slow_states.size(); ++j) {
    k.row(slow_states[j]) = products.row(j).head(m);
    r.row(slow_states[j]).tail(m) = products.row(j).head(m);
    p_probes.row(slow_states[j]) = products.row(j).tail(2);
  }
  r.leftCols(m) = k;
  signs.setOnes(2 * m);
  signs.head(m).setConstant(-1);
}

}  // namespace stillfilm
