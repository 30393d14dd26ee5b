#include "spectral/transform.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {
namespace {

class Transforms : public testing::TestWithParam<std::pair<int, int>> {
 protected:
  Spectrum random_spectrum() {
    Spectrum spectrum(grid.spectrum_size());
    for (const Mode mode : grid.modes()) {
      const Complex c(random.normal(), mode == Mode{} ? 0 : random.normal());
      spectrum[grid.index(mode)] = c;
      if (mode.n == 0) spectrum[grid.index({0, -mode.m})] = std::conj(c);
    }
    return spectrum;
  }

  // The Fourier series, or its derivative in x, summed term by term.
  double direct_sum(const Spectrum& spectrum, int i, int j, int derivative = 0) const {
    double total = 0;
    for (const Mode mode : grid.modes()) {
      const double phase = 2 * pi * (1.0 * mode.n * i / grid.nx() + 1.0 * mode.m * j / grid.nz());
      const Complex factor = derivative == 0 ? Complex(1) : imaginary_unit * grid.k(mode.n);
      total += FourierGrid::multiplicity(mode) *
               (factor * spectrum[grid.index(mode)] * std::polar(1.0, phase)).real();
    }
    return total;
  }

  FourierGrid grid{{0.8 * GetParam().first, 5}, GetParam().first, GetParam().second};
  // The round-off of the direct sum grows with its terms, and with their phases.
  double tolerance = 1e-12 * std::max(1.0, std::pow(grid.nx() / 16.0, 1.5));
  Random random{3};
};

TEST_P(Transforms, OneFieldEqualsItsDirectSumAndComesBack) {
  const Spectrum spectrum = random_spectrum();
  Transform transform(grid);
  const Field field = transform.to_field(spectrum);
  for (int p = 0; p < grid.field_size(); ++p) {
    EXPECT_NEAR(field[p], direct_sum(spectrum, p % grid.nx(), p / grid.nx()), tolerance);
  }
  const Spectrum back = transform.to_spectrum(field);
  for (int i = 0; i < grid.spectrum_size(); ++i) EXPECT_LT(std::abs(back[i] - spectrum[i]), 1e-13);
}

TEST_P(Transforms, ABatchGivesFieldsAndSlopesAndAddsSlopesOnTheWayBack) {
  const std::vector<Spectrum> spectra = {random_spectrum(), random_spectrum(), random_spectrum()};
  const Lines lines{.sloped = 1, .paired = 1};
  const Team team(2);
  BatchTransform batch(grid, lines, lines, team.workers());
  for (int column = 0; column < column_count(grid); ++column)
    batch.send_column(column, 0,
                      [&](int i, ComplexPack* slots) { read_column(grid, column, spectra[i], slots); });
  std::vector<Field> fields(4, Field(grid.field_size(), NAN));
  batch.through_rows(team, [&](const PointGroups& points, int /*worker*/) {
    for (int group = 0; group < points.count; ++group) {
      for (int field = 0; field < 4; ++field) {
        const Pack values = points.results[group * points.pitch + field] =
            points.values[group * points.pitch + field];
        for (int lane = 0; lane < lanes; ++lane) {
          const int i = batch.point_at(points.first + group, lane);
          if (i < grid.nx()) fields[field][batch.z_of(points.row) * grid.nx() + i] = values[lane];
        }
      }
    }
  });
  for (int p = 0; p < grid.field_size(); p += 1 + grid.field_size() / 100) {
    const int i = p % grid.nx(), j = p / grid.nx();
    EXPECT_NEAR(fields[0][p], direct_sum(spectra[0], i, j), tolerance);
    EXPECT_NEAR(fields[1][p], direct_sum(spectra[0], i, j, 1), 10 * tolerance);
    EXPECT_NEAR(fields[2][p], direct_sum(spectra[1], i, j), tolerance);
    EXPECT_NEAR(fields[3][p], direct_sum(spectra[2], i, j), tolerance);
  }

  std::vector<Spectrum> back = spectra;
  for (int column = 0; column < column_count(grid); ++column)
    batch.receive_column(
        column, 0, [&](int i, const ComplexPack* slots) { write_column(grid, column, slots, back[i]); });
  for (const Mode mode : grid.modes()) {
    for (int field = 0; field < 3; ++field) {
      // The sloped line comes back as A + ∂²A/∂x².
      const double factor = field == 0 ? 1 - std::pow(grid.k(mode.n), 2) : 1;
      EXPECT_LT(std::abs(back[field][grid.index(mode)] - factor * spectra[field][grid.index(mode)]), 1e-12);
    }
  }
}

TEST(LaneTransforms, EqualTheirDirectSumsAtEverySize) {
  Random random(4);
  for (int size = 1; size <= 100; ++size) {
    const LaneTransform transform(size);
    AlignedVector<ComplexPack> modes(transform.room()), points(2 * size);
    std::vector<Complex> given(size);
    for (int k = 0; k < size; ++k) modes[k].set(size % lanes, given[k] = {random.normal(), random.normal()});
    transform.to_points(modes.data(), {points.data(), 2});
    for (int slot = 0; slot < size; ++slot) {
      Complex total = 0;
      for (int k = 0; k < size; ++k)
        total += given[k] * std::polar(1.0, 2 * pi * (k * transform.point_at(slot) % size) / size);
      ASSERT_LT(std::abs(points[2 * slot][size % lanes] - total), 1e-13) << size;
    }
    transform.to_modes({points.data(), 2}, modes.data());
    for (int k = 0; k < size; ++k)
      ASSERT_LT(std::abs(modes[k][size % lanes] / (1.0 * size) - given[k]), 1e-14) << size;
  }
}

// Round-off must not give waves across the slope to a film that has none.
TEST(LaneTransforms, KeepAConstantExactly) {
  for (const int size : {3, 5, 7, 30, 48, 70}) {
    const LaneTransform transform(size);
    AlignedVector<ComplexPack> modes(size), points(size);
    modes[0] = ComplexPack::of({0.1, pi});
    transform.to_points(modes.data(), {points.data(), 1});
    for (const ComplexPack& point : points) EXPECT_EQ(point[0], Complex(0.1, pi)) << size;
    transform.to_modes({points.data(), 1}, modes.data());
    for (int k = 1; k < size; ++k) EXPECT_EQ(modes[k][0], 0.0) << size;
  }
}

// Among them: rows that split into lanes, with and without a rest; rows and columns that FFTW takes; a long
// row.
INSTANTIATE_TEST_SUITE_P(EvenOddAndFlatGrids, Transforms,
                         testing::Values(std::pair{8, 6}, std::pair{9, 7}, std::pair{10, 1}, std::pair{6, 2},
                                         std::pair{4, 3}, std::pair{20, 11}, std::pair{48, 5},
                                         std::pair{44, 1}, std::pair{1120, 1}));

}  // namespace
}  // namespace stillfilm
