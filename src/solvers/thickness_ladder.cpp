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
      packs_(packs_per_column(plant.grid)),
      residuals_(plant.grid, plant.layout().states()),
      transform_(plant.grid, {.paired = (states_ + 1) / 2}, {}, workers) {
  const AlignedVector<Pack> row((states_ + 1) / 2 * transform_.row_pitch());
  scratch_.assign(workers, {row, row, AlignedVector<Pack>(states_ * packs_), AlignedVector<Pack>(8 * states_),
                            AlignedVector<Pack>(Folding::packs(plant.grid) * basis.sides() * states_)});
}

ThicknessLadder::Rung ThicknessLadder::new_rung(double thickness) const {
  const double flux = std::max(thickness - 1, -fastest_backflow * thickness - 2.0 / 3);
  std::vector<double> film = plant_.uniform_film(thickness);
  for (int i = 0; const StateLayout::Component& state : plant_.layout().of_state)
    film[i++] += state.of_flux * flux;
  return {thickness, LinearModel(*plant_.kernel(), film),
          BatchTransform(plant_.grid, {}, {.paired = states_ / 2}, static_cast<int>(scratch_.size())),
          Columns(plant_.grid, Folding::packs(plant_.grid) * states_ * states_)};
}

// A share of the waves changes the film by V, and its rate by V (pole + 1/gain).
void ThicknessLadder::build(Rung& rung, const StepScale& scale) const {
  const FourierGrid& grid = plant_.grid;
  parallel_for(column_count(grid), [&](int n) {
    for (int m = 0; m <= grid.max_m(); ++m) {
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
  used_.clear();
  for (int i = first; i <= last; ++i) {
    if (i == 0) continue;
    if (!rungs_.contains(i)) rungs_.emplace(i, new_rung(std::ldexp(1.0, i)));
    used_.push_back(&rungs_.at(i));
    if (used_.back()->scale != scale) build(*used_.back(), scale);
  }
}

void ThicknessLadder::send_column(int n, int worker, const Pack* h) {
  const Strided<Pack> spectra = transform_.column_input(worker);
  const int nz = plant_.grid.nz();
  for (int i = 0; i < states_; ++i) {
    std::copy_n(i + 1 < states_ ? residual(n) + (i + 1) * packs_ : h, packs_, &spectra[i]);
    if (nz % 2 == 0) as_modes(&spectra[i])[nz / 2] = 0;
  }
  transform_.send_column(n, worker);
}

void ThicknessLadder::share_row(int z, int worker) {
  Scratch& scratch = scratch_[worker];
  transform_.receive_row(z, worker, scratch.row.data());
  for (Rung* rung : used_) {
    vectorised([&] {
      const int pitch = transform_.row_pitch();
      for (int group = 0; group < transform_.groups(); ++group) {
        const auto whole = RowPoints<const Pack>{scratch.row.data(), pitch} + group;
        const auto shared = RowPoints<Pack>{scratch.shared_row.data(), pitch} + group;
        const LineValues last = whole[(states_ - 1) / 2];
        const Pack h = 1 + (states_ % 2 == 1 ? last.first : last.second);
        const Pack ratio = min(max(h, broadcast(thinnest_)), broadcast(thickest_)) * (1 / rung->thickness);
        const Pack share = max(min(2 * ratio - 1, 2 - ratio), Pack{});
        for (int line = 0; line < states_ / 2; ++line) {
          const auto [first, second] = whole[line];
          shared.set(line, share * first, share * second);
        }
      }
    });
    rung->transform.send_row(z, worker, scratch.shared_row.data());
  }
}

void ThicknessLadder::correct_column(int n, int worker, const Pack* gain, Pack* remainder) {
  Scratch& scratch = scratch_[worker];
  for (Rung* rung : used_) {
    const Strided<const Pack> spectra = rung->transform.receive_column(n, worker);
    for (int i = 1; i < states_; ++i) std::copy_n(&spectra[i - 1], packs_, &scratch.column[i * packs_]);
    basis_.project_column(n, plant_.grid, scratch.column.data(), gain, scratch.vectors.data(),
                          scratch.change.data(), &rung->projectors);
    vectorised([&] {
      for (std::size_t i = 0; i < scratch.change.size(); ++i) remainder[i] += scratch.change[i];
    });
  }
}

}  // namespace stillfilm
