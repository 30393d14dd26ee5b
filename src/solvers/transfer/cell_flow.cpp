#include "solvers/transfer/cell_flow.hpp"

#include <algorithm>
#include <cmath>

#include "core/exponential.hpp"

#include "spectral/depth_basis.hpp"

namespace stillfilm {
namespace {

CellGrid cells_of(const FourierGrid& grid, int refinement) {
  const int across = grid.nz() > 1 ? refinement : 1;
  return {.nx = refinement * grid.shown().nx(),
          .nz = across * grid.own_rows().count,
          .dx = grid.length() / (refinement * grid.nx()),
          .dz = grid.period() / (across * grid.nz()),
          .open = grid.has_outlet(),
          .rows = across * grid.nz(),
          .first_row = across * grid.own_rows().first,
          .crew = grid.crew()};
}

/// Each coarse value is the sum of the fine ones that it covers, over the number of columns in a coarse one.
void gather_plane(const CellGrid& fine, const CellPlanes& from, int plane, bool x_faces, bool z_faces,
                  CellPlanes& to) {
  const CellGrid coarse = halved(fine);
  const int step_x = fine.nx / coarse.nx, step_z = fine.rows / coarse.rows,
            known = coarse.nx + (x_faces ? 1 : 0);
  const int wide = x_faces ? 1 : step_x, deep = z_faces ? 1 : step_z;
  const double share = 1.0 / (step_x * step_z);
  for (int j = 0; j < coarse.nz; ++j) {
    double* row = to(plane, j);
    std::fill_n(row, known, 0);
    for (int b = 0; b < deep; ++b) {
      for (int a = 0; a < wide; ++a) {
        const double* values = from(plane, step_z * j + b) + a;
        for (long i = 0; i < known; ++i) row[i] += share * values[step_x * i];
      }
    }
    coarse.fill_ends(row, known);
  }
}

}  // namespace

FlowProfiles::FlowProfiles(const Plant& plant)
    : polynomials(plant.layout().has_depth() ? plant.ny : 2), plug(plant.film.wall_speed != 0) {}

std::vector<double> FlowProfiles::below(double s) const {
  std::vector<double> all;
  for (const DepthBasis::Value& psi : DepthBasis::at(polynomials, s)) all.push_back(psi.integral);
  if (plug) all.push_back(s);
  return all;
}

FlowSampler::FlowSampler(const Plant& plant, int refinement, bool wall_jets)
    : plant_(plant),
      profiles_(plant),
      wall_jets_(wall_jets),
      fine_nx_(refinement * plant.grid.nx()),
      cells_(cells_of(plant.grid, refinement)),
      transform_(plant.grid, refinement),
      spectrum_(plant.grid.spectrum_size()),
      input_(spectrum_),
      averaged_(spectrum_),
      field_(long{fine_nx_} * cells_.nz) {
  const FourierGrid& grid = plant.grid;
  for (int n = 0; n <= grid.max_n(); ++n)
    over_x_.push_back(mean_exponential(Complex(0, grid.k(n) * cells_.dx)));
  for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
    to_z_face_.push_back(std::polar(1.0, -grid.l(m) * cells_.dz / 2));
    over_z_.push_back(to_z_face_.back() * mean_exponential(Complex(0, grid.l(m) * cells_.dz)));
  }
}

// The exact means of spectrum_ over columns or faces, so that the cells obey continuity as the modes do.
void FlowSampler::take(Place place, double factor, CellPlanes& planes, int plane) {
  const FourierGrid& grid = plant_.grid;
  const std::vector<Complex>& in_z = place == Place::z_face ? to_z_face_ : over_z_;
  for (int n = grid.own_n().first; n < grid.own_n().end(); ++n) {
    const Complex in_x = place == Place::x_face ? factor : factor * over_x_[n];
    for (int m = -grid.max_m(); m <= grid.max_m(); ++m)
      averaged_[grid.index({n, m})] = spectrum_[grid.index({n, m})] * in_x * in_z[m + grid.max_m()];
  }
  transform_.to_field(averaged_, field_);
  const int known = cells_.nx + (place == Place::x_face && cells_.open ? 1 : 0);
  for (int j = 0; j < cells_.nz; ++j) {
    std::copy_n(&field_[long{j} * fine_nx_], known, planes(plane, j));
    cells_.fill_ends(planes(plane, j), known);
  }
}

void FlowSampler::sample(Stepper& stepper, CellFlow& flow) {
  const StateLayout& layout = stepper.layout();
  const double downhill = (plant_.grid.reversed() ? -1 : 1) / cells_.dx;
  std::ranges::copy(stepper.observe().height(), spectrum_.begin());
  plant_.grid.add_to_mean(spectrum_, 1);
  take(Place::column, 1, flow.thickness, 0);
  if (profiles_.plug)
    take(Place::x_face, downhill * plant_.film.wall_speed, flow.along, profiles_.polynomials);

  const auto read = [&](std::string_view field, Observable flux, int p) {
    if (layout.has_depth()) return stepper.unknown(layout.find(field) + p, spectrum_);
    stepper.output(flux, spectrum_);
    for (Complex& c : spectrum_) c *= 1.5 * DepthBasis::nusselt(p);
  };
  for (int p = 0; p < profiles_.polynomials; ++p) {
    read("u", Observable::q, p);
    plant_.grid.add_to_mean(spectrum_, DepthBasis::nusselt(p));
    take(Place::x_face, downhill, flow.along, p);
    if (cells_.rows == 1) continue;
    read("w", Observable::r, p);
    take(Place::z_face, 1 / cells_.dz, flow.across, p);
  }
}

void FlowSampler::sample(Stepper& stepper, CellWall& wall) {
  const auto take_load = [&](Load load, double factor, CellPlanes& planes) {
    std::ranges::fill(spectrum_, 0);
    for (int i = 0; i < std::ssize(plant_.inputs); ++i) {
      if (plant_.inputs[i].footprint[0].load != load) continue;
      stepper.controlled_mean(i, input_);
      std::ranges::transform(spectrum_, input_, spectrum_.begin(), std::plus{});
    }
    if (!cells_.crew.any(std::ranges::count(spectrum_, 0.0) < std::ssize(spectrum_))) {
      std::ranges::fill(planes.all(), 0);
    } else {
      take(Place::column, factor, planes, 0);
    }
  };
  if (wall_jets_) take_load(Load::blowing, 1, wall.blowing);
  take_load(Load::wall_temperature, -1, wall.deficit);
}

CellGrid halved(const CellGrid& grid) {
  const int along = grid.nx % 2 == 0 ? 2 : 1, across = grid.rows % 2 == 0 ? 2 : 1;
  return {grid.nx / along, grid.nz / across,   grid.dx * along,         grid.dz * across,
          grid.open,       grid.rows / across, grid.first_row / across, grid.crew};
}

void gather(const CellGrid& fine, const CellFlow& from, int profiles, CellFlow& to) {
  gather_plane(fine, from.thickness, 0, false, false, to.thickness);
  for (int p = 0; p < profiles; ++p) {
    gather_plane(fine, from.along, p, true, false, to.along);
    if (halved(fine).rows > 1) gather_plane(fine, from.across, p, false, true, to.across);
  }
}

void gather(const CellGrid& fine, const CellWall& from, CellWall& to) {
  gather_plane(fine, from.blowing, 0, false, false, to.blowing);
  gather_plane(fine, from.deficit, 0, false, false, to.deficit);
}

}  // namespace stillfilm
