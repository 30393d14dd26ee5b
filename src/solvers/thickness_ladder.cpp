#include "solvers/thickness_ladder.hpp"

#include <algorithm>

#include "core/exponential.hpp"
#include "core/threads.hpp"

namespace stillfilm {
namespace {

// In powers of 2: how far the film may reach beyond the last rung, and where the ladder ends.
constexpr double beyond_last_rung = 0.25;
constexpr int lowest_rung = -5, highest_rung = 4;
// Of the mean velocity up a trough.
constexpr double fastest_backflow = 1.5;

}  // namespace

// The mass equation is linear, so it is not shared, and h takes its place on the way to the points.
ThicknessLadder::ThicknessLadder(const Plant& plant, const Eigenbasis& basis, int workers)
    : plant_(plant),
      basis_(basis),
      states_(basis.states()),
      workers_(workers),
      residuals_(plant.grid, plant.layout().states()),
      shared_(plant.grid, states_, workers) {}

ThicknessLadder::Rung ThicknessLadder::new_rung(double thickness) const {
  const double flux = std::max(thickness - 1, -fastest_backflow * thickness - 2.0 / 3);
  std::vector<double> film = plant_.uniform_film(thickness);
  for (int i = 0; const StateLayout::Component& state : plant_.layout().of_state)
    film[i++] += state.of_flux * flux;
  return {thickness, LinearModel(*plant_.kernel(), film),
          Eigenbasis::Projectors(plant_.grid, Folding::pairs(plant_.grid) * states_ * states_)};
}

// A share of the waves changes the film by V, and its rate by V (pole + 1/gain).
void ThicknessLadder::build(Rung& rung, const StepScale& scale) const {
  const FourierGrid& grid = plant_.grid;
  parallel_for(grid.max_m() + 1, [&](int m) {
    for (int n = grid.own_n().first; n < grid.own_n().end(); ++n) {
      const Eigenbasis::OfMode flat = basis_.of_mode({n, m});
      const ComplexVector over_gain = flat.poles.unaryExpr([&](Complex pole) {
        const Complex z = scale.dt * (pole + Complex(0, grid.k(n) * scale.speed));
        return (squared(z) > 1e-10 ? z / (mean_exponential(z) - 1.0) : 2) / scale.dt;
      });
      const ModePencil pencil = rung.model.pencil(grid.k(n), grid.l(m)).leading(states_);
      const ComplexMatrix step =
          pencil.mass.lazyProduct(flat.vectors) * (flat.poles + over_gain).asDiagonal() -
          pencil.stiffness.lazyProduct(flat.vectors);
      ComplexMatrix change = over_gain.asDiagonal() * inverse(step) - flat.projector;
      if (n == 0 && m == 0) {
        change = change.real();
        change.row(0).setZero();
      }
      basis_.set_matrix(rung.projectors, {n, m}, change);
    }
  });
  rung.scale = scale;
}

void ThicknessLadder::prepare(const HeightRange& range, const StepScale& scale) {
  const auto power = [](double departure) { return std::log2(1 + departure); };
  const int first =
      static_cast<int>(std::clamp<double>(std::floor(power(range.low) + beyond_last_rung), lowest_rung, 0));
  const int last =
      static_cast<int>(std::clamp<double>(std::ceil(power(range.high) - beyond_last_rung), 0, highest_rung));
  thinnest_ = std::ldexp(1.0, first);
  thickest_ = std::ldexp(1.0, last);
  const std::size_t before = used_.size();
  used_.clear();
  for (int i = first; i <= last; ++i) {
    if (i == 0) continue;
    if (!rungs_.contains(i)) rungs_.emplace(i, new_rung(std::ldexp(1.0, i)));
    used_.push_back(&rungs_.at(i));
    if (used_.back()->scale != scale) build(*used_.back(), scale);
  }
  if (!transform_ || used_.size() != before) {
    transform_ = std::make_unique<BatchTransform>(
        plant_.grid, Lines{.paired = (states_ + 1) / 2},
        Lines{.paired = static_cast<int>(used_.size()) * shares() / 2}, workers_);
  }
}

void ThicknessLadder::send_column(int column, int worker, const ComplexPack* h) {
  transform_->send_column(column, worker, [&, nz = plant_.grid.nz()](int i, ComplexPack* slots) {
    const ComplexPack* from = i + 1 < states_ ? residual(column)[i + 1] : h;
    for (int slot = 0; slot < nz; ++slot) slots[slot] = i < states_ ? from[slot] : ComplexPack{};
  });
}

void ThicknessLadder::share_rows(const Team& team) {
  transform_->through_rows(team, [&](const PointGroups& points, int /*worker*/) {
    vectorised([&] {
      for (int group = 0; group < points.count; ++group) {
        const Pack* whole = points.values + group * points.pitch;
        Pack* shared = points.results + group * points.pitch;
        const Pack h = min(max(1 + whole[states_ - 1], broadcast(thinnest_)), broadcast(thickest_));
        for (const Rung* rung : used_) {
          const Pack ratio = h * (1 / rung->thickness), share = max(min(2 * ratio - 1, 2 - ratio), Pack{});
          for (int i = 0; i < shares(); ++i) *shared++ = i + 1 < states_ ? share * whole[i] : Pack{};
        }
      }
    });
  });
}

void ThicknessLadder::correct_column(int column, int worker, const ComplexPack* gain, ComplexPack* scratch,
                                     ComplexPack* remainder) {
  const Column shared = shared_[worker];
  int rung = 0, state = 0;
  transform_->receive_column(column, worker, [&, nz = plant_.grid.nz()](int /*i*/, const ComplexPack* slots) {
    if (++state < states_) {
      for (int slot = 0; slot < nz; ++slot) shared[state][slot] = slots[slot];
    }
    if (state < shares()) return;
    basis_.project_column(column, plant_.grid, shared, gain, scratch, remainder, &used_[rung++]->projectors);
    state = 0;
  });
}

}  // namespace stillfilm
